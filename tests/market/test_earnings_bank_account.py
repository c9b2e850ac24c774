from functools import partial

from shop.market.earnings.models import BankAccount
from shop.notices.models import Kind, Notice
from shop.staff.models import AuditEntry
from shop.staff.roles import Role
from tests.support.application import refresh
from tests.support.buying import Buyer, count, post_webhook
from tests.support.factories import PASSWORD, make_customer, make_staff
from tests.support.market import make_seller
from tests.support.racing import together
from tests.support.refunding import ask_refund
from tests.support.visitors import api_client, data, page_client

NUMBER = "0123456789"


def look_up(client, number=NUMBER, bank="058"):
    account = {"bank_code": bank, "account_number": number}
    return client.post("/api/bank-account/lookups", json=account)


def confirm(client, lookup, password=PASSWORD):
    proof = {"lookup_id": data(lookup, 201)["lookup_id"], "current_password": password}
    return client.put("/api/bank-account", json=proof)


def test_a_seller_sees_the_name_proves_who_they_are_and_is_alerted(gateway, mailbox):
    seller = make_seller()
    browser = page_client(seller.customer)
    typed = {"bank_code": "058", "account_number": "012 345 6789"}
    step = browser.submit("/sell/bank-account", typed).location
    assert "PRACTICE ACCOUNT 6789" in browser.get(step).text
    assert browser.submit(step, {"current_password": "a wrong guess"}).status_code == 400
    assert gateway.books.records.subaccounts == {}

    assert browser.submit(step, {"current_password": PASSWORD}).status_code == 303
    refresh()
    made = gateway.books.records.subaccounts[seller.subaccount_code]
    assert (made.bank_code, made.account_number, seller.can_be_paid) == ("058", NUMBER, True)
    assert "••••6789" in mailbox.to(seller.customer.email)[0].subject
    assert count(Notice, kind=Kind.SECURITY) == count(AuditEntry, target_type="seller") == 1
    owner = page_client(make_staff())
    pages = [browser.get("/sell/bank-account"), owner.get(f"/admin/market/earnings/{seller.id}")]
    assert all("6789" in page.text and NUMBER not in page.text for page in pages)


def test_a_new_account_is_a_new_subaccount_so_payments_under_way_keep_theirs(market, gateway):
    client, old = api_client(market.tunde.customer), market.tunde.subaccount_code
    under_way = market.cart(market.phone).start()
    found = look_up(client)
    gateway.fail_next("drop", "/subaccount", after_acting=True)
    assert confirm(client, found).status_code == 503
    refresh()
    assert market.tunde.subaccount_code == old

    data(confirm(client, found))
    refresh()
    new = market.tunde.subaccount_code
    data(confirm(client, look_up(client)))
    assert gateway.calls[-1] == ("GET", f"/subaccount/{new}")
    told = data(market.staff.get("/api/admin/notifications"))["notifications"]
    assert [f"verify subaccount {new}" in each["message"] for each in told].count(True) == 1
    gateway.pay(under_way)
    post_webhook(gateway, under_way)
    market.buy(market.phone)
    assert gateway.books.paid_to(old) == gateway.books.paid_to(new) > 0

    subaccounts = gateway.books.records.subaccounts
    subaccounts[new].active = False  # The merchant's way to stop a payout.
    data(confirm(client, look_up(client)))
    refresh()
    assert not subaccounts[new].active
    assert subaccounts.pop(market.tunde.subaccount_code).active  # As under another account's key.
    data(confirm(client, look_up(client)))
    refresh()
    assert market.tunde.subaccount_code in subaccounts


def test_lookups_are_the_sellers_own_and_ten_a_day(gateway):
    seller, other = make_seller().customer, api_client(make_seller("Efe Makes").customer)
    client = api_client(seller)
    found = look_up(client)
    assert confirm(other, found).status_code == 404
    for stranger in (
        Buyer().client,
        api_client(make_customer()),
        api_client(make_staff(Role.OWNER)),
    ):
        assert look_up(stranger).status_code in (401, 403)
        assert confirm(stranger, found).status_code in (401, 403)
        assert {stranger.get(f"/api/{it}").status_code for it in ("banks", "earnings")} <= {
            401,
            403,
        }
    assert "one of these banks" in look_up(client, bank="999").text
    assert "in digits" in look_up(client, "01234x").text
    assert "no account with this number" in look_up(client, "0123450000").text
    assert (
        together([partial(look_up, api_client(seller)) for _ in range(10)]) == [201] * 8 + [429] * 2
    )
    assert gateway.books.records.subaccounts == {}


def test_an_account_closes_only_once_goods_and_money_are_settled(market):
    client = api_client(market.tunde.customer)
    data(confirm(client, look_up(client)))
    close = partial(client.post, "/api/auth/account/close", json={"current_password": PASSWORD})
    buyer = market.cart(market.phone)
    buyer.start()
    assert "paying for your goods" in close().text
    order = buyer.pay(market.gateway)
    assert "not been delivered" in close().text
    data(ask_refund(market.staff, order, everything=True), 201)
    assert "You owe the store" in close().text
    assert {"bank_accounts", "earnings"} <= data(client.get("/api/auth/account/data"))[
        "other"
    ].keys()

    repaid = {"kind": "repaid", "amount": 21_000, "note": "Cash", "request_key": "cash"}
    data(market.staff.post(f"/api/admin/earnings/{market.tunde.id}/entries", json=repaid), 201)
    data(close())
    assert (count(BankAccount), market.tunde.subaccount_code) == (0, "")
