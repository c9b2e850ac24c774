from datetime import timedelta

import time_machine

from shop.auth.logins import end_all_logins
from shop.core import clock
from shop.core.database import transaction
from shop.notices import devices
from shop.notices.fcm import BAD_REQUEST, FCM_ERROR
from shop.notices.models import Kind
from shop.notices.sending import notify
from tests.support.factories import make_customer
from tests.support.mailbox import run_jobs
from tests.support.visitors import api_client, data


def phone_of(customer, token):
    client = api_client(customer)
    data(client.post("/api/device-tokens", json={"platform": "android", "push_token": token}), 201)
    return client


def tell(customer, body=""):
    with transaction():
        notify(customer, Kind.ANNOUNCEMENT, lambda: "Hello", "/cart", body=body, order_id=3)


def tokens_of(customer):
    return {each.push_token for each in devices.devices_of(customer.id)}


def test_each_device_gets_the_notice_unless_push_is_off(firebase):
    ada = make_customer()
    phone_of(ada, "tablet")
    client = phone_of(ada, "phone")
    tell(ada, "🎉" * 2000)
    run_jobs()
    assert sorted(each["token"] for each in firebase.messages) == ["phone", "tablet"]
    assert firebase.messages[0]["notification"]["title"] == "Hello"
    assert firebase.messages[0]["data"].items() >= {"order_id": "3", "path": "/cart"}.items()
    assert firebase.sign_ins == 1

    off = {"preferences": [{"kind": "announcement", "push": False}]}
    data(client.patch("/api/notifications/preferences", json=off))
    tell(ada)
    run_jobs()
    assert len(firebase.messages) == 2


def test_only_a_dead_token_is_dropped_and_other_failures_are_retried(firebase):
    def fault(code):
        return {"@type": FCM_ERROR, "errorCode": code}

    our_mistake = {"@type": BAD_REQUEST, "fieldViolations": [{"field": "message.data[0].value"}]}
    firebase.errors = {
        "removed": (404, [fault("UNREGISTERED")]),
        "garbled": (400, [fault("INVALID_ARGUMENT")]),
        "bad message": (400, [fault("INVALID_ARGUMENT"), our_mistake]),
        "wrong project": (404, []),
        "busy": (503, [fault("UNAVAILABLE")]),
    }
    ada = make_customer()
    for token in [*firebase.errors, "fine"]:
        phone_of(ada, token)
    tell(ada)
    run_jobs(may_fail=True)
    assert tokens_of(ada) == {"bad message", "wrong project", "busy", "fine"}

    firebase.errors = {}
    firebase.sign_ins += 1  # Google no longer honours the access token it gave.
    for minutes in (1, 2):
        with time_machine.travel(clock.now() + timedelta(minutes=minutes)):
            run_jobs(may_fail=True)
    assert sorted(each["token"] for each in firebase.messages) == sorted(tokens_of(ada))


def test_a_device_goes_with_its_login_and_never_gets_its_last_owners_notices(firebase):
    ada, bola = make_customer(), make_customer()
    phone, _tablet, _shared = (phone_of(ada, token) for token in ("phone", "tablet", "shared"))
    tell(ada)
    his = phone_of(bola, "shared")
    hers = devices.devices_of(ada.id)[0]
    assert his.delete(f"/api/device-tokens/{hers.id}").status_code == 404
    data(phone.post("/api/auth/logout", json={"device_token": "shared"}))
    run_jobs()
    assert [each["token"] for each in firebase.messages] == ["tablet"]

    data(api_client(ada).post("/api/auth/logout", json={"device_token": "tablet"}))
    assert (tokens_of(ada), tokens_of(bola)) == (set(), {"shared"})
    end_all_logins(bola)
    assert tokens_of(bola) == set()


def test_the_oldest_device_makes_room(monkeypatch):
    monkeypatch.setattr(devices, "MOST_DEVICES", 2)
    ada = make_customer()
    for token in ("one", "two", "one", "three"):
        phone_of(ada, token)
    assert tokens_of(ada) == {"one", "three"}


def test_the_doctor_reads_the_key_file(firebase, configure, oja):
    assert "Firebase project sample-project" in oja("doctor").output
    configure(fcm_credentials_file=__file__)
    assert "FCM_CREDENTIALS_FILE" in oja("doctor").output
