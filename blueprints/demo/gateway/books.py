"""The gateway's rules: what may happen to a transaction, a refund or a dispute."""

import re
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

from blueprints.demo.gateway.fees import fee_on, with_fee_added
from blueprints.demo.gateway.records import (
    Dispute,
    Records,
    Refund,
    Subject,
    Transaction,
    now,
    random_code,
)
from shop.core.money import share

MINIMUM_AMOUNTS = {"NGN": 5000, "GHS": 10, "ZAR": 100, "KES": 300, "USD": 200, "XOF": 100}
TRANSACTION_REFERENCE = re.compile(r"[A-Za-z0-9.=-]+")
REFUND_REFERENCE = re.compile(r"[A-Za-z0-9_-]{8,64}")
FIRST_TRANSACTION_ID = 5_000_000_001  # Beyond 32 bits, as real ones are.
FIRST_REFUND_ID = 3_000_001
FIRST_DISPUTE_ID = 700_001


class Refusal(Exception):
    def __init__(self, code: str, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.code, self.message, self.status = code, message, status


class Books:
    """Safe to share between threads. With a path, every change is saved there."""

    def __init__(self, path: Path | None = None) -> None:
        saved = path.read_bytes() if path and path.exists() else b"{}"
        self.records = Records.model_validate_json(saved)
        self.lock = threading.RLock()
        self.announce: Callable[[str, Subject], None] = lambda _event, _subject: None
        self._path = path
        self._depth = 0

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Changes made inside are saved together, once."""
        with self.lock:
            self._depth += 1
            try:
                yield
            finally:
                self._depth -= 1
            if self._path and not self._depth:
                draft = self._path.with_suffix(".draft")
                draft.write_text(self.records.model_dump_json(), encoding="utf-8")
                draft.replace(self._path)

    def transaction(self, reference: str) -> Transaction:
        if found := self.records.transactions.get(reference):
            return found
        raise Refusal("transaction_not_found", "Transaction reference not found.")

    def refund(self, refund_id: int) -> Refund:
        for refund in self.records.refunds:
            if refund.id == refund_id:
                return refund
        raise Refusal("not_found", "Refund not found", 404)

    def dispute(self, dispute_id: int) -> Dispute:
        for dispute in self.records.disputes:
            if dispute.id == dispute_id:
                return dispute
        raise Refusal("not_found", "Dispute not found", 404)

    def initialize(
        self,
        email: str,
        amount: int,
        currency: str | None = None,
        reference: str | None = None,
        shares: Sequence[tuple[str, int]] = (),
        **details: Any,
    ) -> Transaction:
        currency, reference = currency or "NGN", reference or random_code()
        if currency not in MINIMUM_AMOUNTS:
            raise Refusal("unsupported_currency", "Currency not supported by merchant")
        if amount < MINIMUM_AMOUNTS[currency]:
            raise Refusal("invalid_amount", "Invalid Amount Sent")
        if not TRANSACTION_REFERENCE.fullmatch(reference):
            raise Refusal("invalid_params", "Invalid character in transaction reference")
        with self.changing():
            transactions = self.records.transactions
            if reference in transactions:
                raise Refusal("duplicate_reference", "Duplicate Transaction Reference")
            transactions[reference] = Transaction(
                id=FIRST_TRANSACTION_ID + len(transactions),
                reference=reference,
                email=email,
                amount=amount,
                requested_amount=amount,
                currency=currency,
                split=self._checked_split(shares, amount, currency),
                **details,
            )
            return transactions[reference]

    def pay(
        self, reference: str, channel: str = "card", fees_to_buyer: bool = False
    ) -> Transaction:
        with self.changing():
            transaction = self.transaction(reference)
            if transaction.paid:
                return transaction
            if fees_to_buyer:
                transaction.amount = with_fee_added(transaction.amount)
            transaction.status, transaction.paid_at = "success", now()
            transaction.channel, transaction.fees = channel, fee_on(transaction.amount)
            transaction.paid_out = self._paid_out(transaction)
            transaction.authorization_code = transaction.authorization_code or (
                f"AUTH_{random_code()}"
            )
            if channel == "card":
                self.records.chargeable_cards[transaction.authorization_code] = transaction.email
            self.announce("charge.success", transaction)
            return transaction

    def leave_unpaid(self, reference: str, status: str) -> Transaction:
        """No event is sent: a merchant learns of failure only by asking."""
        with self.changing():
            transaction = self.transaction(reference)
            if not transaction.paid:
                transaction.status = status
            return transaction

    def charge_card(self, authorization_code: str, email: str, **details: Any) -> Transaction:
        with self.changing():
            if self.records.chargeable_cards.get(authorization_code, "").lower() != email.lower():
                raise Refusal("invalid_params", "Invalid authorization code for this email")
            started = self.initialize(email, authorization_code=authorization_code, **details)
            return self.pay(started.reference)

    def forget_card(self, authorization_code: str) -> None:
        with self.changing():
            if self.records.chargeable_cards.pop(authorization_code, None) is None:
                raise Refusal("not_found", "Authorization code not found.", 404)

    def start_refund(
        self,
        reference_or_id: str,
        amount: int | None = None,
        currency: str | None = None,
        reference: str | None = None,
        **notes: Any,
    ) -> Refund:
        with self.changing():
            by_id = {str(each.id): each for each in self.records.transactions.values()}
            transaction = by_id.get(reference_or_id) or self.transaction(reference_or_id)
            if reference is not None:
                self._check_refund_reference(reference)
            if currency not in (None, transaction.currency):
                raise Refusal("invalid_params", "Currency does not match the transaction's")
            refund = Refund(
                id=FIRST_REFUND_ID + len(self.records.refunds),
                transaction_reference=transaction.reference,
                amount=self._amount_to_refund(transaction, amount),
                reference=reference,
                **notes,
            )
            self.records.refunds.append(refund)
            return self.move_refund(refund.id, "pending")

    def move_refund(self, refund_id: int, status: str) -> Refund:
        with self.changing():
            refund = self.refund(refund_id)
            refund.status = status
            refund.refunded_at = now() if status == "processed" else None
            transaction = self.transaction(refund.transaction_reference)
            standing = self._standing_refunds(transaction)
            if any(each.under_way for each in standing):
                transaction.status = "reversal-pending"
            else:  # However small a part was given back.
                transaction.status = "reversed" if standing else "success"
            self.announce(f"refund.{status}", refund)
            return refund

    def retry_refund(self, refund_id: int, account_number: str) -> Refund:
        with self.changing():
            refund = self.refund(refund_id)
            if refund.status != "needs-attention":
                raise Refusal("invalid_params", "This refund does not need attention", 422)
            refund.account_number = account_number
            return self.move_refund(refund_id, "processing")

    def process_refunds(self, older_than: timedelta) -> None:
        with self.lock:
            for refund in self.records.refunds:
                waiting = refund.status in ("pending", "processing")
                if waiting and refund.created_at <= now() - older_than:
                    self.move_refund(refund.id, "processed")

    def open_dispute(self, reference: str) -> Dispute:
        with self.changing():
            dispute = Dispute(
                id=FIRST_DISPUTE_ID + len(self.records.disputes),
                transaction_reference=reference,
                refund_amount=self.transaction(reference).amount,
            )
            self.records.disputes.append(dispute)
            self.announce("charge.dispute.create", dispute)
            return dispute

    def resolve_dispute(self, dispute_id: int, resolution: str) -> Dispute:
        with self.changing():
            dispute = self.dispute(dispute_id)
            dispute.status, dispute.resolution, dispute.resolved_at = "resolved", resolution, now()
            if resolution != "declined":
                self.transaction(dispute.transaction_reference).status = "reversed"
            self.announce("charge.dispute.resolve", dispute)
            return dispute

    def paid_to(self, subaccount_code: str) -> int:
        with self.lock:
            transactions = self.records.transactions.values()
            return sum(each.paid_out.get(subaccount_code, 0) for each in transactions)

    def _checked_split(
        self, shares: Sequence[tuple[str, int]], amount: int, currency: str
    ) -> dict[str, int]:
        split = dict(shares)
        for code in split:
            subaccount = self.records.subaccounts.get(code)
            if not (subaccount and subaccount.active and subaccount.currency == currency):
                raise Refusal("invalid_params", "Invalid Subaccount.", 404)
        if split and (len(split) < len(shares) or sum(split.values()) + fee_on(amount) > amount):
            raise Refusal("invalid_params", "Invalid Split transaction values")
        return split

    def _paid_out(self, transaction: Transaction) -> dict[str, int]:
        """Paystack does not say how it splits less than the shares. Here it is in proportion."""
        split, known = transaction.split, self.records.subaccounts
        if any(known[code].currency != transaction.currency for code in split):
            return {}
        there_is = min(transaction.amount, sum(split.values()))
        return dict(zip(split, share(there_is, list(split.values())), strict=True))

    def _standing_refunds(self, transaction: Transaction) -> list[Refund]:
        return [
            refund
            for refund in self.records.refunds
            if refund.transaction_reference == transaction.reference and refund.status != "failed"
        ]

    def _check_refund_reference(self, reference: str) -> None:
        if not REFUND_REFERENCE.fullmatch(reference):
            raise Refusal("invalid_params", "Invalid refund reference")
        if reference.lower() in ((each.reference or "").lower() for each in self.records.refunds):
            raise Refusal("duplicate_reference", "A refund with this reference exists", 409)

    def _amount_to_refund(self, transaction: Transaction, asked: int | None) -> int:
        if not transaction.paid:
            raise Refusal("invalid_params", "Only a successful transaction can be refunded")
        refunded = sum(each.amount for each in self._standing_refunds(transaction))
        charged_back = transaction.status == "reversed" and not refunded
        if charged_back or refunded == transaction.amount or (refunded and asked is None):
            raise Refusal("transaction_reversed", "Transaction has been reversed")
        if asked is None:
            return transaction.amount
        if refunded + asked > transaction.amount:
            raise Refusal(
                "refund_amount_exceeds_transaction_amount",
                "Refund amount cannot be more than the unrefunded transaction amount",
            )
        return asked
