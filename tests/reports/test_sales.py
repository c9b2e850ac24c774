import csv
import io
from datetime import UTC, date, datetime, timedelta

import pytest
import time_machine

from shop.core.database import transaction
from shop.core.store import Store, today
from shop.orders import lifecycle
from shop.orders.models import PaymentMethod
from shop.payments.ledger import find_payment
from shop.payments.offline import pay_in_full
from shop.payments.refunds import records
from shop.payments.refunds.issuing import refund_lines, refund_rest
from shop.payments.refunds.matching import record_outside
from shop.payments.refunds.models import RefundRoute, RefundStatus
from shop.payments.refunds.shares import Share
from shop.pricing.models import CouponKind
from shop.pricing.tax import TaxSettings
from shop.reports.periods import Period
from shop.reports.sales import Breakdown, SalesPaging, SalesQuery, sales_report
from shop.staff.roles import Role
from tests.support.application import recorded_sql
from tests.support.buying import Buyer, allow_offline_payment
from tests.support.factories import change, make_coupon, make_product, make_staff, naira
from tests.support.fulfilling import Desk
from tests.support.refunding import paying
from tests.support.visitors import api_client, data, page_client, refusal
from tests.support.zones import make_zone

MARCH = {"date_from": "2026-03-01", "date_to": "2026-03-31"}
APRIL = {"date_from": "2026-04-01", "date_to": "2026-04-30"}


def at(utc):
    return time_machine.travel(datetime.fromisoformat(utc).replace(tzinfo=UTC), tick=False)


def report(**query):
    client = api_client(make_staff(Role.MANAGER))
    return data(client.get("/api/admin/reports/sales", query_string=query))


def column(name, **query):
    return {row["label"]: row[name] for row in report(**query)["rows"] if row[name] != 0}


def costed(name, price, cost):
    product = make_product(name, naira(price), quantity=None)
    change(product.variants[0], cost_price=cost and naira(cost))
    return product


def pay_cash(order):
    with transaction():
        pay_in_full(lifecycle.lock_order(order.id), PaymentMethod.CASH)
    return order


def sell_for_cash(product, quantity=1):
    allow_offline_payment()
    return pay_cash(Buyer().add(product, quantity).order_offline())


def assert_reports_agree(**dates):
    reports = [report(by=by, **dates) for by in Breakdown]
    totals = reports[0]["totals"]
    whole = sales_report(SalesQuery(by=Breakdown.PRODUCT, **dates)).rows
    for number in range(1, len(whole) + 2):
        paging = SalesPaging(by=Breakdown.PRODUCT, page=number, per_page=1, **dates)
        page = sales_report(paging).page(paging)
        assert (page.items, page.total) == (whole[number - 1 : number], len(whole))
    for each in reports:
        assert each["totals"] == totals
        for name in totals.keys() - {"orders"}:  # An order is in the row of each of its products.
            assert sum(naira(row[name] or 0) for row in each["rows"]) == naira(totals[name] or 0)
        for row in each["rows"]:
            goods, off, delivery, tax, sales = (
                naira(row[name]) for name in ("goods", "discounts", "delivery", "tax", "sales")
            )
            assert goods - off + delivery + tax == sales


def test_an_order_paid_after_lagos_midnight_is_on_the_new_day_everywhere(gateway, client):
    with at("2026-03-31 23:30"):
        order = Buyer().add(make_product(price=naira(10_000))).pay(gateway)
    assert (report(**MARCH)["totals"]["revenue"], report(**APRIL)["totals"]["revenue"]) == (
        0,
        10_000,
    )
    assert column("revenue", **APRIL) == {"2026-04-01": 10_000}
    pages = page_client(make_staff())
    for page in (client.get(order.private_path), pages.get("/admin"), pages.get("/admin/orders")):
        assert "1 Apr 2026, 00:30" in page.text
        assert "31 Mar" not in page.text


@pytest.mark.parametrize(
    ("zone", "day", "begins", "hours"),
    [
        ("Europe/London", date(2026, 3, 29), "2026-03-29 00:00", 23),
        ("Europe/London", date(2026, 10, 25), "2026-10-24 23:00", 25),
        ("Africa/Cairo", date(2026, 4, 24), "2026-04-23 22:00", 23),  # Its midnight is skipped.
        ("Asia/Kathmandu", date(2026, 6, 1), "2026-05-31 18:15", 24),
    ],
)
def test_a_day_runs_from_the_stores_midnight_to_the_next(zone, day, begins, hours):
    Store.change(time_zone=zone)
    start, tick = datetime.fromisoformat(begins).replace(tzinfo=UTC), timedelta(microseconds=1)
    end, cap = start + timedelta(hours=hours), costed("Cap", 1, None)
    for units, moment in ((1, start - tick), (2, start), (4, end - tick), (8, end)):
        change(sell_for_cash(cap, units), paid_at=moment)

    year = Period.ending(day + timedelta(100), 366)
    rows = sales_report(SalesQuery(date_from=year.first, date_to=year.last)).rows
    assert {row.key: row.figures.units for row in rows if row.figures.sales} == {
        str(day - timedelta(1)): 1,
        str(day): 6,
        str(day + timedelta(1)): 8,
    }
    assert report(date_from=day, date_to=day)["totals"]["sales"] == 6


def test_every_figure_of_a_mixed_month(gateway):
    TaxSettings.change(enabled=True, rate=750, included=False)
    make_zone(fee=naira(2000))
    make_coupon("FIFTH", CouponKind.PERCENT, 2000)
    bubu, cap = costed("Bubu", 15_000, 9000), costed("Cap", 6000, None)
    with at("2026-03-10 12:00"):
        online = Buyer().add(bubu).add(cap).use_coupon("FIFTH").pay(gateway)
        Buyer().add(bubu).start()
    with at("2026-03-11 12:00"):
        sell_for_cash(bubu, 2)
        awaited = Buyer().add(cap).order_offline()
    with at("2026-04-02 12:00"):
        refund_lines(online, {online.lines[0].id: 1}, restock=True)

    march = report(**MARCH)
    assert march["totals"] == {
        "orders": 2,
        "units": 4,
        "goods": 51_000,
        "discounts": 4200,
        "delivery": 4000,
        "tax": 3510,
        "sales": 54_310,
        "refunds": 0,
        "revenue": 54_310,
        "tax_refunded": 0,
        "fees": 400.9,
        "margin": 15_000,
        "units_without_cost": 1,
    }
    assert march["unpaid"] == {"orders": 1, "amount": 8450}
    assert column("sales", by="channel", **MARCH) == {"Cash": 34_250, "Paystack: Card": 20_060}
    assert column("margin", by="product", **MARCH) == {"Bubu": 15_000, "Cap": None}
    april = report(**APRIL)["totals"]
    assert (april["revenue"], april["tax_refunded"], april["margin"]) == (-12_900, 900, -3000)
    assert column("refunds", **APRIL) == {"2026-04-02": 12_900}
    page = page_client(make_staff()).get("/admin/reports", query_string=MARCH).text
    assert "leaves out 1 of the 4 items sold" in page
    assert "1 order of ₦8,450 is not paid for yet" in page

    with at("2026-04-03 12:00"):
        pay_cash(awaited)
    assert report(**MARCH)["unpaid"] == {"orders": 0, "amount": 0}
    assert column("sales", **APRIL) == {"2026-04-03": 8450}
    assert_reports_agree(**MARCH)
    assert_reports_agree(**APRIL)


def test_reports_agree_with_included_tax_odd_kobo_and_refunds_of_no_product(gateway):
    TaxSettings.change(enabled=True, rate=750, included=True, on_delivery=True)
    make_zone(fee=naira("1500.55"))
    make_coupon("ODD", value=naira("100.01"))
    soap, oil = costed("Soap", "1449.99", "700.33"), costed("Oil", "333.33", 100)
    order = Buyer().add(soap, 3).add(oil, 7).use_coupon("ODD").pay(gateway)
    change(soap, name="Black Soap")
    sell_for_cash(soap)
    with transaction():
        payment = records.lock_payment(paying(order).id)
        record_outside(payment, naira("50.05"), RefundStatus.PROCESSED, "1")
    refund_lines(order, {order.lines[1].id: 2}, delivery=True)

    assert order.delivery_tax == naira("104.69")
    assert naira(report()["totals"]["refunds"]) == order.refunded
    assert column("units", by="product") == {"Black Soap": 4, "Oil": 7}
    assert column("refunds", by="product")["Delivery, fees and other refunds"] == 1550.6
    assert_reports_agree()


def test_failed_refunds_and_returned_duplicates_do_not_count(gateway):
    order = Buyer().add(costed("Bubu", 15_000, 9000)).pay(gateway)
    failed = refund_rest(order)
    late = Buyer().add(costed("Cap", 6000, 1000))
    reference = late.start()
    gateway.pay(reference, amount=naira(500))
    late.verify(reference)
    with transaction():
        records.move(records.lock_refund(failed.id), RefundStatus.FAILED, "test")
        short = records.lock_payment(find_payment(reference).id)
        records.write_down(short, Share(naira(500)), RefundRoute.BY_HAND, RefundStatus.PROCESSED)
    totals = report()["totals"]
    assert (totals["sales"], totals["refunds"], totals["margin"]) == (15_000, 0, 6000)
    assert_reports_agree()


def test_refunded_goods_still_cost_unless_they_are_back_in_stock(gateway, client):
    bubu, desk = costed("Bubu", 15_000, 9000), Desk()
    repaid = sell_for_cash(bubu)
    data(client.post(f"/api/order-links/{repaid.token}/cancel", json={}))
    refund_rest(repaid)
    disputed = Buyer().add(bubu).pay(gateway)
    with transaction():
        payment = records.lock_payment(paying(disputed).id)
        record_outside(payment, disputed.total, RefundStatus.PROCESSED)
    desk.do("cancel", disputed)
    assert report()["totals"]["margin"] == 0
    refund_rest(sell_for_cash(bubu))
    assert report()["totals"]["margin"] == -9000


def test_a_unit_written_off_is_still_a_loss_once_its_order_is_cancelled():
    order = sell_for_cash(costed("Bubu", 15_000, 9000), 3)
    refund_lines(order, {order.lines[0].id: 1})
    assert report()["totals"]["margin"] == 2 * 6000 - 9000
    Desk().do("cancel", order)
    assert report()["totals"]["margin"] == -9000
    assert_reports_agree()


def test_the_download_has_numbers_and_no_formulas():
    with at("2026-03-10 12:00"):
        order = sell_for_cash(costed("=1+1", "4500.50", 4000))
    with at("2026-04-02 12:00"):
        refund_rest(order)
    staff, query = make_staff(), APRIL | {"by": "product"}
    file = page_client(staff).get("/admin/reports/sales.csv", query_string=query)
    assert "sales-by-product-2026-04-01-to-2026-04-30.csv" in file.headers["Content-Disposition"]
    [row] = csv.DictReader(io.StringIO(file.data.decode("utf-8-sig")))
    assert (row["Product"], row["Refunds"], row["Revenue"]) == ("'=1+1", "4500.50", "-4500.50")
    assert (
        api_client(staff).get("/api/admin/reports/sales.csv", query_string=query).data == file.data
    )


def test_a_long_report_is_paged_and_takes_no_more_statements():
    sell_for_cash(costed("Cap", 6000, None))
    pages, counts = page_client(make_staff()), []
    for days in (1, 366):
        period = Period.ending(today(), days)
        with recorded_sql() as statements:
            assert "₦6,000" in pages.get(f"/admin/reports?date_from={period.first}").text
        counts.append(len(statements))
    assert counts[0] == counts[1]
    last = report(date_from=period.first, page=8)
    assert (len(last["rows"]), last["rows"][-1]["key"]) == (16, str(period.first))
    assert (last["totals"]["sales"], last["totals"]["margin"]) == (6000, None)


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ("date_from=2026-03-02&date_to=2026-03-01", "The first day must not be after the last."),
        ("date_from=2025-01-01&date_to=2026-01-02", "A report covers at most 366 days."),
        ("date_from=2026-02-30", "Enter a date, such as 2026-03-31."),
        ("date_to=0001-01-01", "Enter a date, such as 2026-03-31."),
        ("date_to=9999-12-31", "Enter a date, such as 2026-03-31."),
        ("by=colour", "Must be one of"),
    ],
)
def test_a_bad_range_is_explained(query, advice):
    staff = make_staff()
    response = api_client(staff).get(f"/api/admin/reports/sales?{query}")
    assert refusal(response) == (400, "Validation failed")
    page = page_client(staff).get(f"/admin/reports?{query}")
    assert (page.status_code, advice in page.text) == (400, True)
