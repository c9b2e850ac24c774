from playwright.sync_api import expect

from shop.accounts.models import Medium
from tests.support.buying import assert_books_balance
from tests.support.factories import PASSWORD, make_customer, make_product, make_staff
from tests.support.shopping import add_to_cart, fill_checkout, press
from tests.support.sms import NUMBER, make_phone_customer
from tests.support.visitors import page_client


def test_a_shopper_signs_in_by_phone_and_buys(page, gateway, texts):
    make_product("Àdìrẹ Shirt", variants=[{"title": "Small"}, {"title": "Large"}])
    page.goto("/")
    add_to_cart(page, "Àdìrẹ Shirt", "Large")
    page.get_by_role("link", name="Checkout").click()
    page.get_by_role("link", name="Sign in instead").click()
    page.get_by_role("link", name="Continue with your phone").click()
    page.get_by_label("Mobile number").fill("0803 123 4567")
    press(page, "Text me a code")
    expect(page.get_by_text(NUMBER)).to_be_visible()
    page.get_by_label("6-digit code").fill(texts.code())
    press(page, "Confirm")

    expect(page.get_by_label("Phone", exact=True)).to_have_value(NUMBER)
    expect(page.get_by_label("Email", exact=True)).to_have_value("")
    fill_checkout(page)
    press(page, "Pay ₦")
    expect(page.get_by_role("heading", name="Practice gateway")).to_be_visible()
    press(page, "Pay", exact=True)
    expect(page.get_by_text("Your order is paid for")).to_be_visible()
    page.get_by_role("link", name="Your orders").click()
    expect(page.get_by_role("link", name="ORD-")).to_have_count(1)
    assert_books_balance()


def test_the_pages_suit_a_customer_without_a_name_or_an_email(texts):
    customer = make_phone_customer()
    client, staff = page_client(customer), page_client(make_staff())
    for address in ("/account", "/account/profile", "/account/security", "/account/privacy"):
        page = client.get(address).text
        assert (NUMBER in page, "None" in page) == (True, False), address
    for address in ("/admin/customers", f"/admin/customers/{customer.id}"):
        page = staff.get(address).text
        assert f"Customer {customer.id}" in page
        assert NUMBER in page
        assert "Email not confirmed" not in page

    asked = client.submit("/account/security/email", {"email": "ada@example.com", "send_code": "1"})
    assert "•••• 4567" in asked.text
    assert 'value="ada@example.com"' in asked.text
    client.submit("/account/privacy", {"send_code": "1"})
    client.submit("/account/privacy", {"code": texts.code()})
    assert customer.is_closed


def test_a_number_and_a_second_step_are_set_and_taken_away(texts):
    customer = make_customer()
    client, known = page_client(customer), {"current_password": PASSWORD}
    client.submit("/account/security/phone", {"phone_number": "0803 123 4567"} | known)
    assert "code is wrong" in client.submit("/account/security/phone/code", {"code": "1"}).text
    client.submit("/account/security/phone/code", {"code": texts.code()})
    client.submit("/account/security/second-step", {"second_step": "sms"} | known)
    assert (customer.phone_number, customer.second_step) == (NUMBER, Medium.SMS)

    client.submit("/account/security/second-step", {"send_code": "1"})
    wrong = client.submit("/account/security/second-step", {"second_step": "", "code": "1"})
    assert (wrong.status_code, 'name="current_password"' in wrong.text) == (400, False)
    client.submit("/account/security/second-step", {"second_step": "", "code": texts.code()})
    client.submit("/account/security/phone/remove", known)
    assert (customer.phone_number, customer.second_step) == (None, None)
