from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
import time_machine
from sqlalchemy import func, select

from shop.accounts.models import Customer
from shop.core import clock
from shop.core.database import db
from shop.core.store import Store
from shop.notifications.models import Notification, Topic
from shop.sms.numbers import normalise
from tests.support.application import refresh
from tests.support.factories import PASSWORD, make_customer
from tests.support.sms import NUMBER
from tests.support.visitors import api_client, data, refusal

ASK, VERIFY = "/api/auth/request-otp", "/api/auth/verify-otp"


def ask(client, number=NUMBER, **options):
    return client.post(ASK, json={"phone_number": number}, **options)


def at_once(requests):
    """Each is a client, a path and a body. Counts the replies' codes."""
    start = Barrier(len(requests))

    def post(request):
        client, path, body = request
        start.wait()
        return client.post(path, json=body).json.get("code", "ok")

    refresh()
    with ThreadPoolExecutor(len(requests)) as threads:
        return Counter(threads.map(post, requests))


def test_every_spelling_is_one_number():
    spellings = ["0803 123 4567", "2348031234567", "+234 (0)803-123-4567", "٠٨٠٣١٢٣٤٥٦٧"]
    assert {normalise(each) for each in [*spellings, "\u202a+۲۳۴ 803 123 4567\u202c"]} == {NUMBER}
    for bad in ("0803 123", "0803 CALL ADA", "0803 123 4567 x2", "+44 909 879 0000", "+", "²³⁴"):
        with pytest.raises(ValueError, match="such as 0802 123 4567"):
            normalise(bad)
    Store.change(country="Egypt")
    assert normalise("0123 456 7890") == "+201234567890"


def test_texts_go_only_to_allowed_countries(client, configure, texts):
    assert "that country" in ask(client, "+201234567890").json["errors"]["phone_number"]
    assert refusal(ask(client, "12")) == (400, "Invalid phone number format")
    configure(sms_countries=["EG"])
    assert [ask(client, each).status_code for each in ("+201234567890", NUMBER)] == [200, 400]
    assert [each["to"] for each in texts.all()] == ["+201234567890"]


def test_a_number_gets_three_in_ten_minutes_and_ten_a_day(app, client, texts):
    requests = [(app.test_client(), ASK, {"phone_number": NUMBER}) for _ in range(7)]
    assert at_once(requests) == {"ok": 3, "too_many_codes": 4}
    assert len(texts.all()) == 3
    again = client.post("/api/auth/forgot-password-by-sms", json={"phone_number": "08031234567"})
    assert (again.status_code, 0 < int(again.headers["Retry-After"]) <= 600) == (429, True)
    statuses = []
    for turn in range(1, 9):
        with time_machine.travel(clock.now() + timedelta(minutes=11 * turn)):
            statuses.append(ask(client).status_code)
    assert statuses == [200] * 7 + [429]


def test_an_address_cannot_work_through_many_numbers(client, configure):
    configure(sms_per_ip_per_hour=2)
    assert [ask(client, f"0803123456{n}").status_code for n in range(3)] == [200, 200, 429]
    data(ask(client, environ_base={"REMOTE_ADDR": "192.0.2.7"}))


def test_the_daily_cap_holds_and_staff_are_told_once(app, client, configure, texts):
    configure(sms_per_day=4)
    requests = [(app.test_client(), ASK, {"phone_number": f"0803123456{n}"}) for n in range(7)]
    assert at_once(requests) == {"ok": 4, "sms_daily_limit": 3}
    assert len(texts.all()) == 4
    assert db.session.scalars(select(Notification.type)).all() == [Topic.SMS_LIMIT_REACHED]
    with time_machine.travel(clock.now() + timedelta(days=1)):
        data(ask(client))


def test_simultaneous_guesses_get_three_tries_and_a_code_works_once(app, client, texts):
    def guesses(code):
        body = {"phone_number": NUMBER, "otp_code": code}
        return at_once([(app.test_client(), VERIFY, body) for _ in range(6)])

    ask(client)
    assert guesses("wrong") == {"invalid_code": 3, "too_many_attempts": 3}
    assert guesses(texts.code()) == {"too_many_attempts": 6}
    ask(client)
    assert guesses(texts.code()) == {"ok": 1, "invalid_code": 5}


def test_three_who_prove_one_number_at_once_leave_it_with_one_account(client, texts):
    requests = []
    for rival in (api_client(make_customer()), api_client(make_customer())):
        body = {"phone_number": NUMBER, "current_password": PASSWORD}
        data(rival.post("/api/auth/account/phone", json=body))
        requests.append((rival, "/api/auth/account/confirm-phone", {"code": texts.code()}))
    ask(client)
    requests.append((client, VERIFY, {"phone_number": NUMBER, "otp_code": texts.code()}))
    assert set(at_once(requests)) == {"ok", "phone_number_taken"}
    assert db.session.scalar(select(func.count(Customer.phone_number))) == 1
