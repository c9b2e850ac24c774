"""Texts as a phone gets them, and stand-ins for Termii and Twilio on loopback."""

import json
import re
from dataclasses import dataclass

import pytest
from werkzeug import Request, Response

from shop.notifications.mail import mail_folder
from tests.support.factories import make_customer
from tests.support.mailbox import run_jobs
from tests.support.servers import serving

NUMBER = "+2348031234567"
KEY = "practice-key"
ACCOUNT = "AC" + "a" * 32


def make_phone_customer(number=NUMBER, **values):
    blank = {"name": "", "email": "", "password_hash": None, "email_verified_at": None}
    return make_customer(**blank | {"phone_number": number} | values)


class Texts:
    def all(self):
        run_jobs()
        return [json.loads(path.read_text()) for path in sorted(mail_folder().glob("*.sms"))]

    def code(self, number=NUMBER):
        last = [each["text"] for each in self.all() if each["to"] == number][-1]
        return re.search(r"\d{6}", last)[0]


@pytest.fixture
def texts():
    return Texts()


def reply(status, **body):
    return Response(json.dumps(body), status, mimetype="application/json")


@dataclass
class Provider:
    """Both providers at one address. `faults` are answered first, one a request."""

    sent: list
    faults: list
    account: dict

    def answer(self, request):
        if self.faults:
            return self.faults.pop(0)(request)
        return (self.termii if request.path.startswith("/api/") else self.twilio)(request)

    def termii(self, request):
        given = request.json if request.method == "POST" else request.args
        if given.get("api_key") != KEY:
            return reply(401, message="Unauthorized")
        if (request.method, request.path) == ("GET", "/api/get-balance"):
            return reply(200, currency="NGN", **self.account)
        if (request.method, request.path) != ("POST", "/api/sms/send"):
            return reply(404, message="Not found")
        self.sent.append(given)
        return reply(200, message_id="1", message="Successfully Sent", balance=9)

    def twilio(self, request):
        login, base = request.authorization, f"/2010-04-01/Accounts/{ACCOUNT}"
        if not login or (login.username, login.password) != (ACCOUNT, KEY):
            return reply(401, code=20003, message="Authenticate")
        if (request.method, request.path) == ("GET", f"{base}.json"):
            return Response(json.dumps(self.account), mimetype="application/json")
        if (request.method, request.path) != ("POST", f"{base}/Messages.json"):
            return reply(404, code=20404, message="Not found")
        self.sent.append(request.form.to_dict())
        return reply(201, sid="SM1")


@pytest.fixture
def provider(configure):
    """Choose between them with `configure(sms_provider=...)`."""
    stand_in = Provider([], [], {})
    with serving(Request.application(stand_in.answer)) as address:
        configure(termii_api_url=address, termii_api_key=KEY, sms_sender="Oja")
        configure(twilio_api_url=address, twilio_account_sid=ACCOUNT, twilio_auth_token=KEY)
        yield stand_in
