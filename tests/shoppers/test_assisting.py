from urllib.parse import parse_qs, urlsplit

from sqlalchemy import select

from shop.core.database import db
from shop.staff.models import AuditEntry
from tests.support.buying import Buyer
from tests.support.factories import change, make_customer, make_product, make_staff
from tests.support.fulfilling import Desk
from tests.support.sms import make_phone_customer
from tests.support.visitors import api_client, data, page_client

HOME = "/api/admin/customers"


def test_staff_open_and_correct_an_account_that_only_its_owner_can_enter(
    client, mailbox, configure
):
    owner = make_staff()
    staff, page = api_client(owner), page_client(owner)
    new = {"name": "Bisi Ade", "email": "Bisi@example.com", "password": "chosen-by-staff"}
    path = f"{HOME}/{data(staff.post(HOME, json=new), 201)['id']}"
    assert "already has an account" in page.submit("/admin/customers/new", new).text
    assert client.post("/api/auth/login", json=new).status_code == 400
    assert staff.post(f"{path}/password-link").json["code"] == "link_just_sent"

    (invitation,) = mailbox.to("bisi@example.com")
    token = parse_qs(urlsplit(invitation.link).query)["token"][0]
    chosen = {"password": "her-own-words", "confirm_password": "her-own-words"}
    data(client.post("/api/auth/reset-password", json={"token": token} | chosen))
    data(client.post("/api/auth/login", json=new | chosen))

    typed = {"name": "Bisi Adé", "phone": "0803 000 1111", "email": "other@example.com"}
    assert page.submit(f"{path.removeprefix('/api')}/details", typed).status_code == 303
    mended = data(staff.patch(f"{path}/details", json={"name": "Bisi Ola"}))
    assert (mended["name"], mended["email"]) == ("Bisi Ola", "bisi@example.com")
    assert (mended["phone"], mended["phone_number"]) == ("0803 000 1111", None)

    configure(code_resend_seconds=0)
    page.submit(f"{path.removeprefix('/api')}/password-link")
    assert "reset-password?token=" in mailbox.last("bisi@example.com").link
    for unreachable in (make_phone_customer(), make_customer(is_active=False)):
        assert staff.post(f"{HOME}/{unreachable.id}/password-link").status_code == 409


def test_staff_close_a_blocked_account_once_nothing_is_owed(gateway):
    customer, owner = make_customer(name="Yemi Ade", email="yemi@example.com"), make_staff()
    order = Buyer(customer).add(make_product()).pay(gateway)
    change(customer, is_active=False)
    staff, path, why = api_client(owner), f"{HOME}/{customer.id}", {"reason": "Yemi Ade asked"}
    assert staff.post(f"{path}/close").status_code == 400
    assert order.number in staff.post(f"{path}/close", json=why).json["detail"]
    closings = select(AuditEntry).filter_by(action="customer.closed")
    assert db.session.scalar(closings) is None

    for step in ("pack", "ship", "deliver"):
        Desk().do(step, order)
    assert page_client(owner).submit(f"{path.removeprefix('/api')}/close", why).status_code == 303
    assert "Yemi" not in staff.get(path).text + staff.get(f"/api/admin/orders/{order.id}").text
    entry = db.session.scalars(closings).one()
    assert (entry.label, entry.after) == ("Closed account", {"reason": "*** *** asked"})
    assert staff.post(f"{path}/close", json=why).status_code == 409
    assert staff.patch(f"{path}/details", json={"name": "Back"}).status_code == 409
