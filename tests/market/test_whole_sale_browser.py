"""A seller, the owner and a buyer, from an application to a split payment and a refund."""

from playwright.sync_api import expect

from shop.market.sellers.finding import seller_of
from shop.pricing.tax import TaxSettings
from tests.support.factories import PASSWORD, make_customer, make_product, make_staff
from tests.support.mailbox import run_jobs
from tests.support.market import make_listing, make_payable, make_seller
from tests.support.photos import photo
from tests.support.selling import balance, ledger
from tests.support.shopping import add_to_cart, fill_checkout, press
from tests.support.zones import make_zone

PHOTO = {"name": "phone.jpg", "mimeType": "image/jpeg", "buffer": photo((400, 300))}


def save(page, button):
    with page.expect_navigation():
        press(page, button)
    expect(page.locator(".notice.error:visible, .field-error")).to_have_count(0)


def apply_and_list(tunde, owner):
    tunde.goto("/sell")
    tunde.get_by_label("Seller name").fill("Tunde Phones")
    save(tunde, "Apply to sell")
    owner.goto("/admin/market")  # It opens at the first queue that has work.
    save(owner, "Approve")

    tunde.goto("/sell/bank-account")
    tunde.get_by_label("Bank", exact=True).select_option("058")
    tunde.get_by_label("Account number").fill("0123456789")
    save(tunde, "Find the account")
    expect(tunde.get_by_text("PRACTICE ACCOUNT 6789")).to_be_visible()
    tunde.locator("[name=current_password]").fill(PASSWORD)
    save(tunde, "Yes, pay me here")

    tunde.goto("/sell/listings/new")
    save(tunde, "Continue")
    tunde.get_by_label("Add photos").set_input_files(PHOTO)
    tunde.get_by_label("Title").fill("Tecno Spark")
    tunde.get_by_label("Description").fill("One careful owner.")
    tunde.get_by_label("Price", exact=True).fill("20,000.55")
    save(tunde, "Post listing")
    owner.goto("/admin/market")
    save(owner, "Approve")


def find(ada, words, title):
    ada.goto("/listings")
    ada.get_by_label("Search listings").fill(words)
    with ada.expect_navigation():
        ada.keyboard.press("Enter")
    ada.get_by_role("link", name=title).first.click()


def chat_live(ada, tunde):
    tunde.goto("/account/messages")
    expect(tunde.locator("[data-live=true]")).to_be_visible()
    save(ada, "Send message")
    expect(ada.locator("[data-live=true]")).to_be_visible()
    tunde.get_by_role("link", name="is this still available?").click()
    tunde.get_by_label("Your message").fill("Yes, with its charger")
    press(tunde, "Send")
    expect(ada.locator(".chat-text").last).to_have_text("Yes, with its charger")


def test_from_an_application_to_a_split_payment_and_a_refund(open_page, site, gateway, oja):
    gateway.webhook_url = f"{site}/api/webhooks/paystack"
    TaxSettings.change(enabled=True, rate=750, included=False)
    make_zone(fee=2500_00)
    make_product("Fila Cap", 5000_33)
    efe = make_payable(make_seller("Efe Makes"), gateway)
    make_listing(efe, "Iroko stool", 10_000_05)
    applicant = make_customer(name="Tunde Bello")
    tunde, owner, ada = map(open_page, (applicant, make_staff(), make_customer(name="Ada Obi")))
    owner.on("dialog", lambda question: question.accept())

    apply_and_list(tunde, owner)
    find(ada, "tecno", "Tecno Spark")
    expect(ada.locator("main img[src^='/media/']").first).to_be_visible()
    chat_live(ada, tunde)

    ada.get_by_role("link", name="Tecno Spark").first.click()
    press(ada, "Add to cart")
    expect(ada.locator(".cart-line")).to_have_count(1)
    find(ada, "stool", "Iroko stool")
    press(ada, "Add to cart")
    expect(ada.locator(".cart-line")).to_have_count(2)
    ada.goto("/products")
    add_to_cart(ada, "Fila Cap")
    expect(ada.locator(".cart-line")).to_have_count(3)
    ada.get_by_role("link", name="Checkout").click()
    fill_checkout(ada)
    press(ada, "Pay ₦40,126")  # 35,000.93 of goods, 2,625.07 VAT and 2,500 delivery.
    press(ada, "Pay", exact=True)
    expect(ada.get_by_text("Your order is paid for")).to_be_visible()

    # Each has their price less a tenth, rounded half up, and a third of the delivery fee.
    seller, [charge] = seller_of(applicant), gateway.transactions.values()
    sale = [("sale", 20_000.55), ("delivery", 833.33), ("commission", -2000.06)]
    assert ledger(seller) == [*sale, ("split", -18_833.82)]
    efes = [("sale", 10_000.05), ("delivery", 833.33), ("commission", -1000.01)]
    assert ledger(efe) == [*efes, ("split", -9833.37)]
    shares = {seller.subaccount_code: 18_833_82, efe.subaccount_code: 9833_37}
    assert (charge.amount, charge.paid_out) == (40_126_00, shares)

    owner.goto("/admin/orders")
    owner.get_by_role("link", name="ORD-").click()
    owner.get_by_role("link", name="Refund").first.click()
    owner.get_by_label("Tecno Spark").fill("1")
    save(owner, "Refund ₦21,500.59")  # With its VAT.
    run_jobs()
    [refund] = gateway.refunds
    gateway.finish_refund(refund.id)

    # He had sent nothing, so he owes his part of the delivery fee too.
    assert ledger(seller)[4:] == [("refund", -20_833.88), ("commission", 2000.06)]
    assert (refund.amount, balance(seller), balance(efe)) == (21_500_59, -18_833_82, 0)
    tunde.goto("/sell/earnings")
    expect(tunde.get_by_text("You owe the store ₦18,833.82")).to_be_visible()
    ada.reload()
    expect(ada.get_by_text("−₦21,500.59")).to_be_visible()
    assert oja("check").output == "Money and stock add up.\n"
