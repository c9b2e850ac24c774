from playwright.sync_api import expect
from sqlalchemy import select

from shop.core.database import db
from shop.market.chat.models import Message
from shop.market.chat.oversight import hide_message
from tests.support.factories import make_staff


def write(page, text):
    page.get_by_label("Your message").fill(text)
    page.get_by_role("button", name="Send").click()


def test_two_people_chat_live_and_then_without_a_socket(open_page, chat, configure):
    for number in range(51):
        chat.say((chat.buyer, chat.seller)[number % 2], f"Old {number}")
    buyer, seller = open_page(chat.buyer), open_page(chat.seller)
    for page, path in ((buyer, chat.page), (seller, "/account/messages")):
        page.clock.install()
        page.goto(path)
        expect(page.locator("[data-live=true]")).to_be_visible()
    buyer.get_by_role("link", name="Earlier messages").click()
    expect(buyer.locator(".chat-text")).to_have_text([f"Old {number}" for number in range(51)])

    write(buyer, "Is it <b>new</b>?")
    seller.get_by_role("link", name="Is it <b>new</b>?").click()
    expect(buyer.locator(".chat-message.read").last).to_contain_text("Is it <b>new</b>?")
    write(seller, "Nearly")
    answer = buyer.locator(".chat-message", has_text="Nearly")
    expect(answer.get_by_role("link", name="Report")).to_be_visible()
    hide_message(make_staff(), int(answer.get_attribute("data-id")), "Untrue")
    expect(buyer.locator(".chat-text").last).to_have_text("This message was removed.")

    configure(chat_sockets_per_worker=0)
    seller.reload()

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    buyer.route("**/send", lose_the_reply)
    write(buyer, "Sent twice")
    expect(buyer.get_by_text("Waiting for a connection")).to_be_visible()
    buyer.unroute_all(behavior="wait")
    for page in (buyer, seller):
        page.clock.fast_forward(4000)
    expect(seller.locator("[data-live=false] .chat-text").last).to_have_text("Sent twice")
    expect(buyer.locator(".chat-message.read").last).to_contain_text("Sent twice")
    expect(buyer.get_by_text("Sent twice")).to_have_count(1)
    assert len(db.session.scalars(select(Message).filter_by(text="Sent twice")).all()) == 1

    seller.on("dialog", lambda dialog: dialog.accept())
    seller.get_by_label("Options").click()
    seller.get_by_role("button", name="Block this person").click()
    expect(seller.get_by_role("button", name="Unblock")).to_be_visible()
    write(buyer, "Hello?")
    expect(buyer.get_by_role("alert")).to_have_text("You cannot send messages to this person.")
    expect(buyer.get_by_label("Your message")).to_have_value("Hello?")
