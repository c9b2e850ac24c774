import re
from datetime import timedelta
from threading import Event

import pytest
import time_machine
from sqlalchemy import select

from shop.core import clock
from shop.core.database import db
from shop.core.outbox import Job
from shop.operations.sms_check import check_sms
from shop.setup.failing import failing_work
from shop.sms import providers
from shop.sms.sending import send_text
from tests.support.mailbox import run_jobs
from tests.support.sms import KEY, NUMBER, reply

TEXT = "424242 is your code"


def send(text=TEXT):
    send_text(NUMBER, text, until=clock.now() + timedelta(minutes=10), ip_address="192.0.2.1")
    run_jobs(may_fail=True)


def run_jobs_after(*minutes):
    for each in minutes:
        with time_machine.travel(clock.now() + timedelta(minutes=each)):
            run_jobs(may_fail=True)


def test_a_code_sent_through_termii_signs_in(client, provider, configure):
    configure(sms_provider="termii")
    client.post("/api/auth/request-otp", json={"phone_number": "0803 123 4567"})
    send("رمزك 424242")
    first, arabic = provider.sent
    code = re.match(r"\d{6}", first.pop("sms"))[0]
    assert first == {
        "api_key": KEY,
        "to": NUMBER[1:],
        "from": "Oja",
        "type": "plain",
        "channel": "dnd",
    }
    assert (arabic["sms"], arabic["type"]) == ("رمزك 424242", "unicode")
    proof = {"phone_number": NUMBER, "otp_code": code}
    assert client.post("/api/auth/verify-otp", json=proof).status_code == 200


@pytest.mark.parametrize(
    ("field", "sender"), [("From", "Oja"), ("MessagingServiceSid", "MG" + "0" * 32)]
)
def test_twilio_is_told_how_long_the_text_is_of_use(provider, configure, field, sender):
    configure(sms_provider="twilio", sms_sender=sender)
    send()
    (sent,) = provider.sent
    assert 0 < int(sent.pop("ValidityPeriod")) <= 600
    assert sent == {"To": NUMBER, field: sender, "Body": TEXT}


@pytest.mark.parametrize("name", ["termii", "twilio"])
def test_a_refused_text_is_retried_and_its_code_is_written_nowhere(
    provider, configure, caplog, name
):
    configure(sms_provider=name)
    provider.faults += [
        lambda request: reply(429, message=f"{KEY} {request.get_data(as_text=True)}")
    ]
    send()
    waiting = db.session.scalars(select(Job)).one()
    assert "answered 429" in waiting.last_error
    written = f"{waiting.payload} {waiting.last_error} {caplog.text}"
    assert [secret for secret in ("424242", NUMBER[1:], KEY) if secret in written] == []
    run_jobs_after(1, 2)
    assert len(provider.sent) == 1


def test_staff_see_an_outage_and_an_expired_code_is_not_sent_after_it(provider, configure):
    configure(sms_provider="termii")
    provider.faults += [lambda _request: reply(400, message="Insufficient balance")] * 4
    send()
    run_jobs_after(1, 2, 4)
    (failing,) = failing_work()
    assert failing.name == "Sending text messages"
    assert "Insufficient balance" in failing.last_error
    run_jobs_after(11)
    assert (provider.sent, failing_work()) == ([], [])


def test_no_retry_for_a_bad_number_or_for_a_text_that_may_have_gone(
    provider, configure, monkeypatch
):
    configure(sms_provider="twilio")
    given_up = Event()
    provider.faults += [
        lambda _request: reply(400, code=21211, message="Not a valid phone number"),
        lambda _request: given_up.wait() and reply(201),
    ]
    send()
    monkeypatch.setattr(providers, "TIMEOUT_SECONDS", (5, 0.05))
    send()
    given_up.set()
    assert db.session.scalars(select(Job.due_at)).all() == [None, None]


@pytest.mark.parametrize(
    ("settings", "account", "verdict", "words"),
    [
        ({"sms_provider": ""}, {}, "ok", "phone sign-in is off"),
        ({"sms_provider": "folder"}, {}, "warn", "not to phones"),
        ({"sms_sender": ""}, {}, "FAIL", "Set SMS_SENDER"),
        ({"sms_countries": ["NG", "UK"]}, {}, "FAIL", "belong to UK"),
        ({"termii_api_key": "wrong"}, {}, "FAIL", "Termii answered 401"),
        ({}, {"balance": 0}, "FAIL", "empty"),
        ({}, {"balance": 90}, "ok", "0 of 500 sent today. Allowed: NG"),
        ({"sms_provider": "twilio", "twilio_auth_token": "é"}, {}, "FAIL", "error 20003"),
        ({"sms_provider": "twilio"}, {"status": "suspended"}, "FAIL", "suspended"),
        ({"sms_provider": "twilio"}, {"status": "active", "type": "Trial"}, "warn", "trial"),
        ({"sms_provider": "twilio"}, {"status": "active", "type": "Full"}, "ok", "works"),
    ],
)
def test_the_doctor_checks_without_sending(provider, configure, settings, account, verdict, words):
    configure(**{"sms_provider": "termii"} | settings)
    provider.account = account
    finding = check_sms()
    assert (finding.verdict, provider.sent) == (verdict, [])
    assert words in f"{finding.fact} {finding.remedy}"
