"""The sample store with something on every page, and a way to find those pages."""

import html
import io
import re
from urllib.parse import parse_qs, urljoin, urlsplit

from flask import current_app
from sqlalchemy import select

from blueprints.accounts.onward import PENDING_GOOGLE
from blueprints.demo import sample_payments
from shop.auth.resets import issue_reset
from shop.catalog.models import Product
from shop.core import clock
from shop.core.database import db, transaction
from shop.core.runtime import config
from shop.core.tokens import digest, new_token
from shop.demo.market_listings import sample_sellers
from shop.demo.seed import seed
from shop.payments.ledger import find_payment
from shop.shoppers.models import CheckoutReminder
from shop.shoppers.recipients import lock_recipient
from shop.staff import totp
from tests.support.bidding import bidding_starts
from tests.support.buying import Buyer, post_webhook
from tests.support.chat import chat_starts
from tests.support.factories import PASSWORD, change, make_customer, make_staff, saved
from tests.support.mailbox import run_jobs
from tests.support.refunding import ask_refund
from tests.support.selling import orders_in_parcels
from tests.support.sms import NUMBER
from tests.support.visitors import api_client, data, page_client

START = "The list of starts"


def furnish(gateway):
    """Each visitor's client, with the addresses to start from: those that no link leads to."""
    seed()
    sample_payments.enter_in(gateway.books)
    owner, customer = make_staff(), make_customer(email="ada@example.com", phone_number=NUMBER)
    staff, buyer = api_client(owner), Buyer(customer)
    product = next(p for p in db.session.scalars(select(Product)) if p.variants[0].on_hand > 8)

    to_pack, delivered = (buyer.add(product, 2).pay(gateway, save_card=True) for _ in range(2))
    for step in ("pack", "ship", "deliver"):
        data(staff.post(f"/api/admin/orders/{delivered.id}/{step}"))
    refund = data(ask_refund(staff, delivered, {0: 1}), 201)
    run_jobs()
    stuck = gateway.finish_refund(gateway.refunds[-1].id, "needs-attention")
    post_webhook(gateway, stuck, "refund.needs-attention")
    unpaid = buyer.add(product).start()

    review = {"rating": 4, "title": "Sample review", "comment": "Written by a test."}
    data(buyer.client.post(f"/api/products/{product.id}/reviews", json=review), 201)
    data(buyer.client.post("/api/favorites", json={"product_id": product.id}), 201)
    place = {"street": "12 Allen Avenue", "city": "Ikeja", "state": "Lagos", "country": "Nigeria"}
    data(buyer.client.post("/api/addresses", json=place), 201)
    hook = {"url": "https://example.com/never-sent", "events": ["order.cancelled"]}
    data(staff.post("/api/admin/webhooks", json=hook), 201)
    sheet = {"file": (io.BytesIO(b"Item,Price,Qty\nCap,900,4\nHat,soon,1\n"), "stock.csv")}
    data(staff.post("/api/admin/products/import", data=sheet), 201)
    run_jobs()
    totp.begin(owner)
    new_number = {"phone_number": "0803 765 4321", "current_password": PASSWORD}
    data(buyer.client.post("/api/auth/account/phone", json=new_number))

    in_chat, over_chat = chat_starts(customer) if config.marketplace else ([], [])
    in_deals = bidding_starts(customer, sample_sellers()[0]) if config.marketplace else []

    reminder = new_token()
    with transaction():
        recipient = lock_recipient(customer.email)
        order_id = find_payment(unpaid).order_id
        saved(CheckoutReminder(order_id=order_id, token_hash=digest(reminder)))
    guest_starts = [
        "/",
        "/search?q=adire",
        "/account/verify",
        "/account/google/confirm",
        "/account/phone/code",
        "/account/forgot-password/phone/code",
        "/account/second-step",
        "/admin/sign-in",
        "/admin/sign-in/code",
        "/api/docs",
        f"/account/reset-password?token={issue_reset(customer)}",
        f"/admin/reset-password?token={issue_reset(owner)}",
        f"/checkout/return?reference={unpaid}",
        f"/cart/restore/{reminder}",
        f"/unsubscribe/reminders/{recipient.token}",
        to_pack.private_path,
        delivered.private_path,
    ]
    owner_starts = [
        f"/admin/orders/{to_pack.id}",
        "/admin",
        "/admin/payments/unknown",
        "/admin/account/two-step/scan",
        "/admin/account/two-step/off",
        f"/admin/refunds/{refund['id']}/bank-account",
        *over_chat,
        *orders_in_parcels(),
    ]
    return [
        (
            page_client(customer),
            [
                "/cart",
                "/account",
                "/account/security/phone/code",
                f"/products/{product.slug}/reviews",
                *in_chat,
                *in_deals,
            ],
        ),
        (_guest_halfway_through_signing_in(), guest_starts),
        (page_client(owner), owner_starts),
        *([(page_client(sample_sellers()[0].customer), ["/sell"])] if config.marketplace else []),
    ]


def _guest_halfway_through_signing_in():
    client, careful = current_app.test_client(), make_staff()
    totp.begin(careful)
    change(careful, totp_enabled_at=clock.now())
    client.submit("/admin/sign-in", {"email": careful.email, "password": PASSWORD})
    client.submit("/account/phone", {"phone_number": NUMBER})
    guarded = make_customer(second_step="email")
    client.submit("/account/sign-in", {"email": guarded.email, "password": PASSWORD})
    with client.session_transaction() as session:
        identity = {"sub": "1", "email": "bola@example.com"}
        session[PENDING_GOOGLE] = {"identity": identity, "until": clock.now().timestamp() + 3600}
    return client


def crawl(client, starts):
    """Follow a link of each kind, failing on a dead one. Gives an address for each page's rule."""
    routes = current_app.url_map.bind("")
    pages, kinds, waiting = {}, set(), [(start, START) for start in starts]
    while waiting:
        address, found_on = waiting.pop(0)
        parts = urlsplit(address)
        if parts.path.startswith("/static/"):
            rule = "/static"
        else:
            assert routes.test(parts.path), f"{found_on} links to {address}"
            rule = routes.match(parts.path, return_rule=True)[0].rule
        kind = (rule, *sorted(parse_qs(parts.query)))
        if kind in kinds and found_on != START:
            continue
        kinds.add(kind)
        response = client.get(address)
        assert response.status_code < 400, f"{found_on} links to {address}"
        if response.status_code == 200 and response.mimetype == "text/html":
            pages.setdefault(rule, address)
            for link in re.findall(r'(?:href|src)="([/?][^"#]*)', response.text):
                waiting.append((urljoin(address, html.unescape(link)), address))
        elif (response.location or "").startswith("/"):
            waiting.append((response.location, address))
    return pages
