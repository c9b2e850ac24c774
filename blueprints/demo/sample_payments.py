"""The sample orders' payments, entered in the gateway's books so that they can be refunded."""

from sqlalchemy import select
from sqlalchemy.orm import joinedload

from blueprints.demo.gateway.books import Books
from blueprints.demo.gateway.records import Subaccount
from shop.core.database import atomic, db
from shop.core.tokens import unseal
from shop.market.earnings.models import BankAccount
from shop.market.earnings.splitting import shares_of
from shop.orders.models import PaymentMethod
from shop.payments.models import Payment
from shop.payments.refunds.models import Refund


@atomic
def enter_in(books: Books) -> None:
    """The store takes the gateway's ids and fees in return, as it does for any payment."""
    online = select(Payment).filter_by(method=PaymentMethod.PAYSTACK).order_by(Payment.id)
    with books.changing():
        for account in db.session.scalars(select(BankAccount)):
            _enter_subaccount(books, account)
        for payment in db.session.scalars(online.options(joinedload(Payment.order))).all():
            shares = [(each.subaccount_code, each.amount) for each in shares_of(payment)]
            books.initialize(
                payment.order.email, payment.amount, payment.currency, payment.reference, shares
            )
            charge = books.pay(payment.reference, payment.channel)
            charge.created_at = charge.paid_at = payment.created_at
            payment.gateway_id, payment.merchant_fees = str(charge.id), charge.fees or 0
        for refund in db.session.scalars(select(Refund)).all():
            theirs = books.start_refund(
                refund.payment.reference, refund.amount, reference=refund.reference
            )
            books.move_refund(theirs.id, "processed")
            theirs.created_at = theirs.refunded_at = refund.created_at
            refund.progress.gateway_id = str(theirs.id)


def _enter_subaccount(books: Books, account: BankAccount) -> None:
    books.records.subaccounts[account.subaccount_code] = Subaccount(
        id=account.id,
        code=account.subaccount_code,
        business_name=account.account_name,
        bank_code=account.bank_code,
        account_number=unseal(account.sealed_number) or "",
        percentage_charge=10,
    )
