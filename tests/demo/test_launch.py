import contextvars
import re
from datetime import timedelta

import click
import pytest
import requests
import time_machine
from sqlalchemy import func, select

from blueprints.demo import launch
from blueprints.demo.gateway.books import Books
from blueprints.demo.gateway.records import now
from config import Settings
from shop.catalog.models import Product
from shop.core.database import db, transaction
from shop.core.store import Store
from shop.notifications.mail import Letter, send_mail
from shop.pricing.models import Coupon
from tests.support.factories import ADDRESS
from tests.support.mailbox import run_jobs
from tests.support.servers import environment_for, free_port, oja_serving, wait_until
from wsgi import create_app


@pytest.fixture
def prepare(tmp_path):
    def prepare(**values):
        settings = Settings(_env_file=None, instance_path=tmp_path, **values)
        return contextvars.Context().run(launch.prepare, settings, create_app)

    return prepare


@pytest.mark.parametrize(
    ("setting", "advice"),
    [
        ({"paystack_secret_key": "sk_live_x"}, "never takes real money"),
        ({"base_url": "https://shop.example.com"}, "Remove BASE_URL"),
    ],
)
def test_the_demo_refuses_a_real_stores_settings(prepare, tmp_path, setting, advice):
    with pytest.raises(click.ClickException, match=advice):
        prepare(**setting)
    assert not (tmp_path / "demo").exists()


def test_an_interrupted_seed_starts_afresh(prepare, monkeypatch):
    def interrupted():
        Store.change(phone="0800 000 0000")
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(launch, "seed", interrupted)
        with pytest.raises(KeyboardInterrupt):
            prepare()
    demo, _companions = prepare(marketplace=False)
    with demo.app_context():
        assert Store.load().phone == ""
        assert db.session.scalar(select(func.count(Product.id))) == 36
        assert db.session.scalar(select(Coupon.code)) == "WELCOME10"


def test_the_demo_keeps_to_itself_and_shows_its_mail(prepare, tmp_path, monkeypatch):
    monkeypatch.setattr(launch, "seed", lambda: None)
    demo, companions = prepare(
        database_url=f"sqlite:///{tmp_path}/real.db",
        redis_url=f"unix://{tmp_path}/redis.sock",
        mail_server="127.0.0.1",
        mail_port=free_port(),
        secret_key="the real store's",
        paystack_secret_key="sk_test_own",
    )
    settings = demo.extensions["settings"]
    assert (settings.redis_url, settings.mail_server, companions) == ("", "", [])
    assert settings.secret_key == (tmp_path / "demo/secret_key").read_text()
    assert [path.name for path in tmp_path.iterdir()] == ["demo"]

    with demo.app_context():
        assert "No mail yet" in demo.test_client().get("/demo/mail").text
        link = "http://localhost:8000/reset?token=a-b_c"
        letter = Letter(subject="Ẹ káàbọ̀", paragraphs=["<b>"], code="012345", button=("Go", link))
        with transaction():
            send_mail("ada@example.com", letter)
        demo.test_client().post("/api/auth/request-otp", json={"phone_number": "0803 123 4567"})
        run_jobs()
        page = demo.test_client().get("/demo/mail").text
    for part in ("Ẹ káàbọ̀", "&lt;b&gt;", 'demo-code">012345<', f'href="{link}"', "sample data"):
        assert part in page
    assert re.search(r'(?s)\+2348031234567.*?(\d{6}) is your.*?demo-code">\1<', page)


def test_a_real_store_has_none_of_it(app, client):
    assert client.get("/demo/people").status_code == 404
    reply = client.get("/demo/mail")
    assert reply.status_code == 404
    assert "demo-banner" not in reply.text
    assert not [view for view in app.view_functions.values() if ".demo" in view.__module__]


def assert_only_sample_people_are_let_in(store):
    with requests.Session() as visitor:
        page = visitor.get(f"{store}/demo/people").text
        form = {"csrf_token": re.search(r'name="csrf_token" value="(.+?)"', page)[1]}
        offered = [int(each) for each in re.findall(r'action="/demo/people/(\d+)"', page)]
        replies = [visitor.post(f"{store}/demo/people/{each}", form) for each in offered]
        landed = [each.url.removeprefix(store) for each in replies]
        assert landed == ["/account", "/account/requests", "/sell", "/sell", "/sell"]
        assert "Efe Makes and Mends" in replies[-1].text
        another = min({*range(1, 7)} - {*offered})
        assert visitor.post(f"{store}/demo/people/{another}", form).status_code == 404


def test_a_purchase_put_off_until_after_a_restart(tmp_path, capfd):
    port = free_port()
    settings = Settings(_env_file=None, instance_path=tmp_path, base_url=f"http://127.0.0.1:{port}")
    settings.marketplace = True

    def demo():
        options = ("--demo", "--workers", "1")
        return oja_serving(port, environment_for(settings), *options, cwd=tmp_path)

    def printed():
        return dict(re.findall(r"^  (\w+): +(.+)$", capfd.readouterr().out, re.MULTILINE))

    def books():
        return Books(tmp_path / "demo/gateway.json")

    with demo() as store:
        first = printed()
        assert "Àríyá Market" in requests.get(first["Mailbox"]).text
        assert requests.get(f"{store}/static/demo/zobo.svg").ok
        assert_only_sample_people_are_let_in(store)
        with requests.Session() as buyer:
            [zobo] = buyer.get(f"{store}/api/products?search=zobo").json()["data"]["products"]
            buyer.post(f"{store}/api/cart/add", json={"product_id": zobo["id"], "quantity": 2})
            checkout = {"shipping": ADDRESS | {"city": "Lekki", "state": "Lagos"}}
            order = buyer.post(f"{store}/api/checkout/guest", json=checkout).json()["data"]
        assert order["amount"] == 2 * 2200 + 3500
        requests.post(order["payment_url"], {"outcome": "later"}, allow_redirects=False)

    with time_machine.travel(now() - timedelta(minutes=1)):
        refunded = books().initialize("ada@example.com", 450_000)
        books().pay(refunded.reference)
        refund = books().start_refund(refunded.reference)

    with demo() as store:
        second = printed()
        sign_in = {"email": second["Email"], "password": second["Password"]}
        assert requests.post(f"{store}/api/admin/auth/login", json=sign_in).status_code == 200
        assert second["Password"] != first["Password"]

        # The buyer never returns to the store, and still gets a receipt.
        requests.post(order["payment_url"], {"outcome": "pay"}, allow_redirects=False)
        wait_until(lambda: order["order_number"] in requests.get(second["Mailbox"]).text)
        assert books().transaction(order["transaction_reference"]).channel == "bank_transfer"
        wait_until(lambda: books().refund(refund.id).status == "processed")
