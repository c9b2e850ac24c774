"""Who hears of what, and where they go to deal with it."""

from sqlalchemy import select

from shop.core.database import db
from shop.core.i18n import _, _l
from shop.core.runtime import config, store_link
from shop.notifications.alerts import on_notification
from shop.notifications.mail import Letter, send_mail
from shop.notifications.models import Notification, Topic
from shop.staff.models import Staff
from shop.staff.roles import Permission

TOPICS = {
    Topic.ORDER_CREATED: (Permission.ORDERS, _l("New order")),
    Topic.ORDER_CANCELLED: (Permission.ORDERS, _l("Order cancelled")),
    Topic.RETURN_REQUESTED: (Permission.MONEY, _l("Return requested")),
    Topic.PAYMENT_RECEIVED: (Permission.MONEY, _l("Payment received")),
    Topic.PAYMENT_NEEDS_ATTENTION: (Permission.MONEY, _l("Payment needs attention")),
    Topic.REFUND_NEEDS_ATTENTION: (Permission.MONEY, _l("Refund needs attention")),
    Topic.DISPUTE_OPENED: (Permission.MONEY, _l("Payment disputed")),
    Topic.LOW_STOCK: (Permission.PRODUCTS, _l("Low stock")),
    Topic.REVIEW_POSTED: (Permission.MODERATION, _l("New review")),
    Topic.SELLER_APPLIED: (Permission.MODERATION, _l("New seller or seller name")),
    Topic.LISTING_SUBMITTED: (Permission.MODERATION, _l("Listing to approve")),
    Topic.REPORT_FILED: (Permission.MODERATION, _l("Something was reported")),
    Topic.JOBS_FAILING: (Permission.SETTINGS, _l("Mail or other work keeps failing")),
    Topic.SMS_LIMIT_REACHED: (Permission.SETTINGS, _l("Daily limit of text messages reached")),
}
OF_THE_MARKETPLACE = {Topic.SELLER_APPLIED, Topic.LISTING_SUBMITTED, Topic.REPORT_FILED}
# By the id in a notification's data, the most particular first.
_PAGES = (
    ("failing_jobs", Permission.SETTINGS, "/admin/settings/mail"),
    ("report_id", Permission.MODERATION, "/admin/market/reports/{}"),
    ("listing_id", Permission.MODERATION, "/admin/market/listings/{}"),
    ("applicant_id", Permission.MODERATION, "/admin/market/people/{}"),
    ("review_id", Permission.MODERATION, "/admin/reviews"),
    ("payee_id", Permission.MONEY, "/admin/market/earnings/{}"),
    ("unknown_payment_id", Permission.MONEY, "/admin/payments/unknown"),
    ("payment_id", Permission.MONEY, "/admin/payments/{}"),
    ("order_id", Permission.ORDERS, "/admin/orders/{}"),
    ("product_id", Permission.PRODUCTS, "/admin/products/{}"),
)


def topics_for(staff: Staff) -> list[Topic]:
    allowed = [topic for topic, (permission, _name) in TOPICS.items() if staff.can(permission)]
    return [topic for topic in allowed if config.marketplace or topic not in OF_THE_MARKETPLACE]


def topic_name(topic: Topic) -> str:
    return str(TOPICS[topic][1])


def page_for(staff: Staff, notification: Notification) -> str | None:
    for key, permission, path in _PAGES:
        if notification.data.get(key) and staff.can(permission):
            return path.format(notification.data[key])
    return None


@on_notification
def mail_subscribers(notification: Notification) -> None:
    topic = notification.type
    for staff in db.session.scalars(select(Staff).filter_by(is_active=True)).all():
        if topic in staff.mail_topics and topic in topics_for(staff):
            path = page_for(staff, notification) or "/admin/notifications"
            letter = Letter(
                subject=notification.message[:150],
                paragraphs=[notification.message],
                button=(_("Open in the admin panel"), store_link(path)),
                unsubscribe_url=store_link("/admin/notifications#mail"),
            )
            send_mail(staff.email, letter)
