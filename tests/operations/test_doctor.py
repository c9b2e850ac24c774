import re
import socket

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Sink
from sqlalchemy import create_engine

from blueprints.demo.gateway import replies
from shop.core import clock
from shop.core.database import db
from shop.core.outbox import Job
from shop.core.tokens import seal
from shop.operations.findings import Verdict
from shop.operations.paystack_trial import try_paystack
from shop.payments.models import Payment
from shop.payments.settings import PaymentSettings
from tests.support.buying import count
from tests.support.factories import saved
from tests.support.servers import free_port


def verdicts(result):
    lines = re.findall(r"^(ok|warn|FAIL) +(.{13})", result.stdout, re.MULTILINE)
    return {topic.strip(): verdict for verdict, topic in lines}


def failures(result):
    return {topic for topic, verdict in verdicts(result).items() if verdict == "FAIL"}


@pytest.fixture
def closed_port():
    """Bound and not listening, so that it refuses, and is nobody else's."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


def test_a_sound_set_up_passes(oja, gateway, configure):
    smtp = Controller(Sink(), hostname="127.0.0.1", port=free_port(), ready_timeout=60)
    smtp.start()
    saved(Job(kind="outbox.tidy", payload={}, done_at=clock.now()))
    configure(mail_server="127.0.0.1", mail_port=smtp.port, mail_default_sender="a@example.com")
    configure(secret_key="k" * 32, sms_provider="")
    try:
        result = oja("doctor")
    finally:
        smtp.stop()
    unwell = {topic: each for topic, each in verdicts(result).items() if each != "ok"}
    assert (result.exit_code, len(verdicts(result)), unwell) == (0, 12, {"HTTPS": "warn"})
    assert gateway.calls == [("GET", "/transaction")]


def test_each_fault_is_named_with_its_remedy(oja, gateway, configure, closed_port):
    configure(
        secret_key="short",
        base_url=f"https://127.0.0.1:{closed_port}",
        mail_server="127.0.0.1",
        mail_port=closed_port,
        paystack_secret_key="sk_test_mistyped",
    )
    result = oja("doctor")
    assert (result.exit_code, failures(result)) == (1, {"Secret key", "Mail", "Proxy", "Paystack"})
    for remedy in ("openssl rand", "MAIL_PORT", "TRUSTED_PROXIES", "PAYSTACK_SECRET_KEY", "worker"):
        assert remedy in result.stdout
    assert "mistyped" not in result.output


def test_a_public_store_needs_https_mail_and_the_key_its_secrets_were_sealed_with(oja, configure):
    PaymentSettings.change(sealed_key=seal("sk_test_pasted"))
    configure(base_url="http://shop.example.com", secret_key="k" * 32)
    result = oja("doctor")
    assert failures(result) == {"HTTPS", "Mail", "Paystack"}
    assert "another SECRET_KEY" in result.stdout


def test_it_works_when_the_database_does_not(oja, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setitem(db.engines, None, create_engine(f"sqlite:///{tmp_path}/missing/store.db"))
        down, other_command = oja("doctor"), oja("check")
        patch.setitem(db.engines, None, create_engine(f"sqlite:///{tmp_path}/new.db"))
        unmigrated = oja("doctor")
    assert (down.exit_code, failures(down)) == (1, {"Database"})
    assert (other_command.exit_code, "`oja doctor`" in other_command.output) == (1, True)
    assert verdicts(unmigrated)["Migrations"] == "warn"


def trial(gateway, **paying):
    def pay(_page):
        gateway.pay(next(iter(gateway.transactions)), **paying)

    return dict(try_paystack(pay))


def test_the_trial_finds_the_practice_gateway_as_assumed(gateway):
    findings = trial(gateway)
    steps = ["Unknown", "Duplicate", "Unpaid", "Paid", "Listed", "Saved card", "Refund"]
    assert {step: each.verdict for step, each in findings.items()} == dict.fromkeys(steps, "ok")
    assert ([refund.amount for refund in gateway.refunds], count(Payment)) == ([25_000], 0)


def test_the_trial_says_where_the_service_differs(gateway):
    paid = trial(gateway, amount=40_000, domain="live")["Paid"]
    assert paid.verdict is Verdict.FAIL
    assert "amount is 40000, not 50000; domain is 'live', not 'test'" in paid.fact


def test_the_trial_names_a_field_that_has_gone(gateway, monkeypatch):
    usual = replies.transaction_reply
    monkeypatch.setattr(replies, "transaction_reply", lambda it: usual(it) | {"amount": None})
    findings = dict(try_paystack(lambda _page: None))
    assert findings["Unpaid"].fact.endswith("unreadable fields: amount.")
    assert findings["Trial"].verdict is Verdict.FAIL


def test_the_trial_stops_if_nobody_pays(oja, gateway):
    result = oja("doctor", "--paystack", input="")
    assert f"Pay with a test card at {gateway.url}" in result.stdout
    assert (result.exit_code, verdicts(result)["Paid"], gateway.refunds) == (0, "warn", [])


def test_the_trial_refuses_a_live_key(oja, gateway, configure):
    configure(paystack_secret_key="sk_live_real")
    result = oja("doctor", "--paystack")
    assert (result.exit_code, "needs a test key" in result.output) == (1, True)
    assert [call for call in gateway.calls if call[0] != "GET"] == []
