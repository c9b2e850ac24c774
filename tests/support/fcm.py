"""A stand-in for Google's token endpoint and FCM, which checks what the real ones would."""

import json
from functools import cache

import pytest
from flask import Flask, request
from joserfc import jwt
from joserfc.jwk import RSAKey

from shop.notices import fcm
from tests.support.servers import serving

ISSUER = "push@sample-project.iam.gserviceaccount.com"


@cache
def _key():
    return RSAKey.generate_key(2048)


class Firebase(Flask):
    def __init__(self):
        super().__init__("firebase")
        self.messages, self.sign_ins = [], 0
        self.errors = {}  # By device token: a status, and the error's details.
        self.post("/token")(self.sign_in)
        self.post("/v1/projects/sample-project/messages:send")(self.send)

    def sign_in(self):
        assert request.form["grant_type"] == "urn:ietf:params:oauth:grant-type:jwt-bearer"
        claims = jwt.decode(request.form["assertion"], _key(), ["RS256"]).claims
        assert (claims["iss"], claims["aud"]) == (ISSUER, request.url)
        assert claims["scope"] == "https://www.googleapis.com/auth/firebase.messaging"
        assert 0 < claims["exp"] - claims["iat"] <= 3600
        self.sign_ins += 1
        return {"access_token": f"pass{self.sign_ins}", "expires_in": 3599, "token_type": "Bearer"}

    def send(self):
        message = request.json["message"]
        assert all(isinstance(value, str) for value in message["data"].values())
        assert len(json.dumps(message, ensure_ascii=False).encode()) <= 4096
        status, details = self.errors.get(message["token"], (200, []))
        if request.headers["Authorization"] != f"Bearer pass{self.sign_ins}":
            status = 401
        if status != 200:
            return {"error": {"code": status, "details": details}}, status
        self.messages.append(message)
        return {"name": f"projects/sample-project/messages/{len(self.messages)}"}


@pytest.fixture
def firebase(configure, tmp_path):
    stand_in = Firebase()
    with serving(stand_in) as address:
        account = {
            "type": "service_account",
            "project_id": "sample-project",
            "client_email": ISSUER,
            "private_key_id": "1",
            "private_key": _key().as_pem(private=True).decode(),
            "token_uri": f"{address}/token",
        }
        path = tmp_path / "firebase.json"
        path.write_text(json.dumps(account))
        configure(fcm_credentials_file=str(path), fcm_api_url=address)
        yield stand_in
    fcm._session.cache_clear()
