"""A first purchase in Arabic, on a phone, by someone who starts with only a phone number."""

import re

from playwright.sync_api import expect
from sqlalchemy import select

from shop.core.database import db
from shop.orders.models import Order
from tests.support.buying import assert_books_balance
from tests.support.factories import make_product, naira
from tests.support.shopping import press
from tests.support.sms import NUMBER
from tests.support.zones import make_zone

ARABIC_DIGITS = str.maketrans("0123456789", "٠١٢٣٤٥٦٧٨٩")
ADDRESS = {
    "الاسم الأول": "ليلى",
    "اسم العائلة": "حسن",
    "عنوان الشارع": "١٢ شارع السوق",
    "المدينة أو الحي": "إيكيجا",
}


def test_a_shopper_signs_in_by_text_and_buys_in_arabic(page, gateway, texts, mailbox):
    make_zone("Nigeria/Lagos", methods=[{"name": "توصيل", "fee": naira(2500)}])
    make_product("قميص قطني")
    page.goto("/")
    press(page, "العربية")
    expect(page.locator("html")).to_have_attribute("dir", "rtl")
    brand, links = (page.locator(part).bounding_box() for part in (".brand", ".masthead-links"))
    assert brand["x"] > links["x"]

    page.get_by_role("link", name="قميص قطني").first.click()
    press(page, "أضف إلى السلة")
    page.get_by_role("link", name="إتمام الشراء").click()
    page.get_by_role("link", name="أو سجّل الدخول").click()
    page.get_by_role("link", name="المتابعة برقم هاتفك").click()
    page.get_by_label("رقم الجوال").fill("08031234567".translate(ARABIC_DIGITS))
    press(page, "أرسل لي رمزًا")
    expect(page.get_by_text(NUMBER)).to_be_visible()
    assert "رمز" in texts.all()[-1]["text"]
    page.get_by_label("الرمز المكوّن").fill(texts.code().translate(ARABIC_DIGITS))
    press(page, "تأكيد")

    expect(page.get_by_label("الهاتف", exact=True)).to_have_value(NUMBER)
    for label, text in ADDRESS.items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("الولاية", exact=True).select_option("Lagos")
    pay = re.compile("ادفع.*7,000")
    press(page, pay)
    email = page.get_by_label("البريد الإلكتروني", exact=True)
    expect(email).to_have_attribute("aria-invalid", "true")
    email.fill("layla@example.com")
    press(page, pay)
    press(page, "Pay", exact=True)  # The gateway's own page.
    expect(page.get_by_text("شكرًا لك")).to_be_visible()
    latin_words = set(re.findall(r"[A-Za-z][a-z]+", page.locator("main").inner_text()))
    assert latin_words == {"Lagos", "layla", "example", "com"}

    order = db.session.scalars(select(Order)).one()
    assert (order.payment_status, order.total, order.language) == ("paid", naira(7000), "ar")
    assert (order.customer.phone_number, order.customer.language) == (NUMBER, "ar")
    receipt = mailbox.last("layla@example.com")
    assert "إيصال الطلب" in receipt.subject
    assert 'dir="rtl"' in receipt.html
    assert "قميص قطني" in receipt.text
    assert_books_balance()
