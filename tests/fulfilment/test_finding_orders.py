import re
from datetime import UTC, datetime

from shop.core.database import transaction
from shop.fulfilment.finding import counts_needing_action
from shop.orders.models import PaymentMethod
from shop.payments.ledger import find_payment, payments_of
from shop.payments.refunds import records
from shop.payments.refunds.issuing import refund_lines
from shop.payments.refunds.models import RefundStatus
from tests.support.application import recorded_sql
from tests.support.buying import Buyer
from tests.support.factories import change, make_customer, make_product, make_staff
from tests.support.fulfilling import Desk, paid_order, unpaid_order
from tests.support.visitors import page_client
from tests.support.zones import make_zone


def test_search_by_whatever_the_customer_can_tell_you(gateway):
    ada = paid_order(gateway)
    sade = unpaid_order(
        first_name="Ṣadé", last_name="Ọlá", email="s_o@example.com", phone="+234 (706) 555-0199"
    )
    digits, reference = ada.number.removeprefix("ORD-"), payments_of(ada)[0].reference
    finding_ada = (ada.number, ada.number.lower(), f"#{int(digits)}", digits, reference)
    finding_ada += (reference.lower()[:-4], "+2348031234567", "0803 123", "ÀDÁ")
    desk = Desk()
    for texts, found in (
        (finding_ada, [ada.id]),
        (("sade", "OLA sade", "S_O@example.com", "07065550199", "_"), [sade.id]),
        (("example.com",), [sade.id, ada.id]),
        (("%", "sade obi", "ORD-9", "TXN-1", "9" * 30, "\u0301"), []),
    ):
        assert [text for text in texts if desk.find(q=text) != found] == []


def test_an_order_that_was_never_placed_does_not_exist(gateway):
    reference = Buyer().add(make_product()).start()
    draft, desk = find_payment(reference).order, Desk()
    assert desk.find() == desk.find(q=reference) == desk.find(view="unpaid") == []
    assert desk.client.get(f"/api/admin/orders/{draft.id}").status_code == 404
    assert desk.try_to("mark-paid", draft, method="cash").status_code == 404
    for page in ("invoice", "cancel", "return"):
        assert desk.client.get(f"{draft.private_path}/{page}").status_code == 404


def test_each_view_lists_what_it_counts_oldest_first(gateway):
    desk = Desk()
    paid, on_delivery, packed, cancelled = paid_order(gateway), *(unpaid_order() for _ in range(3))
    transfer = unpaid_order(method=PaymentMethod.BANK_TRANSFER)
    desk.do("pack", packed)
    desk.do("cancel", cancelled)
    assert desk.find(view="to_pack") == [paid.id, on_delivery.id]
    assert desk.find(view="to_ship") == [packed.id]
    assert desk.find(view="unpaid") == [on_delivery.id, packed.id, transfer.id]
    assert desk.find(status="cancelled") == [cancelled.id]
    assert counts_needing_action() == {
        "to_pack": 2,
        "to_ship": 1,
        "unpaid": 3,
        "returns": 0,
        "to_refund": 0,
    }


def test_an_order_whose_goods_are_all_refunded_is_not_to_be_packed(gateway):
    make_zone()
    order, desk, staff = paid_order(gateway, quantity=2), Desk(), page_client(make_staff())

    def is_to_pack():
        pages = ("/admin", "/admin/orders", f"/admin/orders/{order.id}")
        badges = [bool(re.search(r"badge[^>]*>\s*To pack", staff.get(it).text)) for it in pages]
        return {*badges, bool(desk.find(view="to_pack")), bool(counts_needing_action()["to_pack"])}

    refund_lines(order, {order.lines[0].id: 1})
    assert is_to_pack() == {True}
    last = refund_lines(order, {order.lines[0].id: 1})
    assert (order.payment_status, is_to_pack()) == ("partly_refunded", {False})
    with transaction():
        records.move(records.lock_refund(last.id), RefundStatus.FAILED, "test")
    assert is_to_pack() == {True}


def test_days_are_the_stores_and_customers_can_be_told_apart():
    late, other, customer, desk = unpaid_order(), unpaid_order(), make_customer(), Desk()
    change(late, placed_at=datetime(2026, 3, 31, 23, 30, tzinfo=UTC), customer_id=customer.id)
    change(other, placed_at=datetime(2026, 3, 31, 22, 59, tzinfo=UTC))
    assert desk.find(date_to="2026-03-31") == [other.id]
    assert desk.find(date_from="2026-04-01", date_to="2026-04-01") == [late.id]
    assert desk.find(customer_id=customer.id) == [late.id]


def test_the_list_takes_no_more_statements_for_more_orders():
    client, counts = page_client(make_staff()), []
    for _ in range(3):
        order = unpaid_order(first_name="<b>Ada")
        with recorded_sql() as statements:
            page = client.get("/admin/orders").text
        counts.append(len(statements))
    assert counts[1] == counts[2]
    assert order.number in page
    assert "&lt;b&gt;Ada" in page
