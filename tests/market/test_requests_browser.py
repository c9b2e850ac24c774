from playwright.sync_api import expect

from tests.support.buying import assert_books_balance
from tests.support.factories import make_category, make_customer, naira
from tests.support.market import make_payable, make_seller
from tests.support.shopping import press


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def test_from_a_request_to_a_rating(open_page, gateway):
    make_category("Phones")
    seller = make_payable(make_seller("Tunde Phones"), gateway)
    ada = open_page(make_customer(name="Ada Obi"))
    tunde, efe = (
        open_page(each.customer, java_script_enabled=False)
        for each in (seller, make_seller("Efe Makes"))
    )
    ada.on("dialog", lambda dialog: dialog.accept())

    ada.goto("/listings")
    follow(ada, "Post a request")
    ada.get_by_label("Category").select_option(label="Phones")
    typed = {"Model": "iPhone 13", "Budget from": "8,000", "up to": "1,000", "District": "Yaba"}
    for label, text in typed.items():
        ada.get_by_label(label).fill(text)
    press(ada, "Post request")
    expect(ada.get_by_text("cannot end lower than it starts")).to_be_visible()
    ada.get_by_label("up to").fill("10,000")
    press(ada, "Post request")
    expect(ada.get_by_text("No offers yet")).to_be_visible()

    for page, price in ((tunde, "9,500"), (efe, "12,000")):
        page.goto("/requests")
        follow(page, "iPhone 13")
        page.get_by_label("Your price").fill(price)
        press(page, "Send offer")
    expect(efe.get_by_text("above the buyer's budget")).to_be_visible()
    follow(tunde, "Message the buyer")
    tunde.get_by_label("Your message").fill("It comes with a case")
    press(tunde, "Send")
    expect(tunde.locator(".chat-text")).to_have_text("It comes with a case")

    ada.reload()
    expect(ada.get_by_role("heading", name="2 offers")).to_be_visible()
    follow(ada, "Message the seller")
    expect(ada.locator(".chat-text")).to_have_text("It comes with a case")
    follow(ada, "iPhone 13")
    ada.get_by_role("article").filter(has_text="Tunde").get_by_text("Accept offer").click()
    press(ada, "Pay online")
    press(ada, "Pay", exact=True)
    expect(ada.get_by_text("Paid", exact=True)).to_be_visible()
    tunde.goto(ada.url)
    expect(tunde.get_by_text("The buyer has paid.")).to_be_visible()
    efe.reload()
    expect(efe.get_by_text("Not chosen")).to_be_visible()

    press(ada, "Complete the deal")
    ada.get_by_role("radio", name="Good").check()
    ada.get_by_label("What should other buyers know?").fill("On time, and as described")
    press(ada, "Send rating")
    follow(ada, "Tunde Phones")
    expect(ada.get_by_text("out of 5, from 1 rating")).to_be_visible()
    expect(ada.get_by_text("On time, and as described")).to_be_visible()
    assert gateway.books.paid_to(seller.subaccount_code) == naira(8550)
    assert_books_balance()
