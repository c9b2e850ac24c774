from sqlalchemy import select

from blueprints.demo import sample_payments
from shop.core import clock
from shop.core.database import db
from shop.core.outbox import Job
from shop.demo.orders import LABEL
from shop.demo.seed import seed
from shop.notifications.models import Notification
from shop.orders.models import FulfilmentStatus, Order, OrderEvent
from shop.payments.refunds.issuing import refund_rest
from shop.payments.refunds.models import Refund
from tests.support.buying import assert_books_balance, count
from tests.support.factories import make_staff
from tests.support.mailbox import run_jobs
from tests.support.visitors import api_client, data


def test_the_sample_orders_add_up_and_can_be_refunded(gateway, configure):
    configure(marketplace=False)
    seed()
    sample_payments.enter_in(gateway.books)
    assert_books_balance()
    orders = db.session.scalars(select(Order)).all()
    assert {order.fulfilment_status for order in orders} == set(FulfilmentStatus)
    assert {order.email.partition("@")[2] for order in orders} == {"example.com"}
    assert max(order.paid_at or order.dated for order in orders) <= clock.now()
    assert count(OrderEvent, message=LABEL) == len(orders)
    assert (count(Refund), count(Notification), count(Job, kind="mail.deliver")) == (2, 1, 3)

    api = api_client(make_staff())
    chores = data(api.get("/api/admin/dashboard"))["to_do"]
    to_do = {each["key"]: each["count"] for each in chores if each["count"]}
    assert to_do == {"payments": 1, "to_pack": 3, "to_ship": 2, "unpaid": 2}
    rows = data(api.get("/api/admin/reports/sales?by=channel"))["rows"]
    assert {row["key"]: row["fees"] > 0 for row in rows} == {
        "paystack:card": True,
        "paystack:bank_transfer": True,
        "paystack:ussd": True,
        "pay_on_delivery": False,
        "bank_transfer": False,
    }

    partly_refunded = db.session.scalars(select(Refund)).first().order
    rest = refund_rest(partly_refunded)
    run_jobs()
    assert (gateway.refunds[-1].reference, gateway.refunds[-1].amount) == (
        rest.reference,
        rest.amount,
    )
    assert (count(Refund), partly_refunded.refunded) == (3, partly_refunded.total)
    assert_books_balance()
