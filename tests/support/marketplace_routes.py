"""Every route of the marketplace and of notifications, and who may use it."""

from dataclasses import dataclass

from tests.support.bidding import WANTED
from tests.support.factories import PASSWORD

GUEST, BUYER, SELLER = {"guest"}, {"buyer"}, {"seller"}
OTHER_BUYER, OTHER_SELLER = {"other buyer"}, {"other seller"}
OWNER, STAFF = {"owner"}, {"moderator", "owner"}
PARTIES, BUYERS, SELLERS = BUYER | SELLER, BUYER | OTHER_BUYER, SELLER | OTHER_SELLER
CUSTOMERS = BUYERS | SELLERS
SHOPPERS = GUEST | CUSTOMERS  # Where a customer's token is optional, staff's is a dead one.
ANYONE = SHOPPERS | STAFF

# Words in the scene, and who may find them in any reply.
PRIVATE = {
    "Okonkwo": PARTIES | STAFF,  # The buyer's surname.
    "okoada@example.com": BUYER | OWNER,
    "Adastreet": BUYER | SELLERS | OWNER,  # Both sellers have a parcel to send there.
    "Adasearch": BUYER,
    "Adagrudge": BUYER | STAFF,
    "Adawhisper": PARTIES,
    "Tundewhisper": PARTIES,
    "Tundeoffer": PARTIES | OWNER,
    "Rivaloffer": BUYER | OTHER_SELLER,
    "Rivalstool": BUYER | OTHER_SELLER | STAFF,
    "Tundealert": SELLER,
    "Unseenphone": SELLER | STAFF,
    "Hopefulshop": STAFF,
    "08099990000": SELLER | STAFF,
    "tundecontact@example.com": SELLER | STAFF,
    "PRACTICE ACCOUNT": SELLER | OWNER,
}
CONTACT = ("08099990000", "tundecontact@example.com")
CHAT = ("Adawhisper", "Tundewhisper")


@dataclass
class Use:
    method: str
    path: str
    body: dict
    who: set
    clashes: set
    ignores: set
    reveals: tuple
    writes: bool


def allow(who, *routes, clashes=(), ignores=(), reveals=(), writes=True, **body):
    """A route is a path to GET, or methods and a path. `{name}` is one of the scene's ids.

    `clashes` are refused with 409, as when asking about their own listing. `ignores` are answered,
    but nothing may change. `reveals` are private words that `who` are meant to get here.
    """
    return [
        Use(method, path, body, who, {*clashes}, {*ignores}, reveals, writes and method != "GET")
        for *methods, path in map(str.split, routes)
        for method in methods or ["GET"]
    ]


SELLERS_AND_MONEY = [
    *allow(ANYONE, "/sell", "/sellers/{seller}", "/api/seller-profiles/{seller}"),
    *allow(set(), "/sellers/{applicant}", "/api/seller-profiles/{applicant}"),
    *allow(BUYERS, "POST /api/seller-profiles", clashes=SELLERS, business_name="New"),
    *allow(CUSTOMERS, "POST /sell", business_name="New"),
    *allow(
        SELLERS, "GET PATCH /api/seller-profiles/me", "GET POST /sell/profile", business_name="New"
    ),
    *allow(SELLERS, "/api/seller-profiles/me/dashboard", "/api/earnings", "/sell/earnings"),
    *allow(SELLERS, "/api/banks", "/api/bank-account", "/api/sales", "/sell/orders"),
    *allow(
        SELLERS,
        "POST /api/bank-account/lookups",
        "GET POST /sell/bank-account",
        reveals=("PRACTICE ACCOUNT",),
        bank_code="058",
        account_number="0123451111",
    ),
    *allow(
        SELLER,
        "PUT /api/bank-account",
        "GET POST /sell/bank-account?lookup={lookup}",
        lookup_id="{lookup}",
        current_password=PASSWORD,
    ),
    *allow(SELLER, "/api/sales/{order}", "POST /api/sales/{order}/ship", carrier="Bike"),
    *allow(SELLER, "GET POST /sell/orders/{order}", carrier="Bike"),
    *allow(SELLER, "POST /api/sales/{shipped}/deliver", "POST /sell/orders/{shipped}/deliver"),
    *allow(SELLERS, "/api/sales/{shared_order}", "/sell/orders/{shared_order}"),
    *allow(ANYONE, "/api/boosts/plans"),
    *allow(SELLERS, "/api/boosts", "/sell/boosts"),
    *allow(
        SELLER,
        "GET POST /api/listings/{listing}/boosts",
        "GET POST /sell/listings/{listing}/boost",
        tier="gold",
    ),
]
GOODS = {"title": "Radio", "description": "Loud.", "price": "900"}
LISTINGS = [
    *allow(ANYONE, "/listings", "/listings/{listing}", "/sitemap-listings-0.xml"),
    *allow(ANYONE, "/api/locations", "/api/locations/{location}"),
    *allow(ANYONE, "/api/listing-attributes?category_id={category}"),
    *allow(SHOPPERS, "/api/listings", "/api/listings/{listing}", "/api/listings/{listing}/images"),
    *allow(SELLER, "/listings/{in_review}", "/api/listings/{in_review}"),
    *allow(SELLER, "/api/listings/{in_review}/images", "/api/listings/mine/{listing}"),
    *allow(
        CUSTOMERS,
        "POST /api/listings/{listing}/contact",
        "POST /listings/{listing}",
        reveals=CONTACT,
        writes=False,
    ),
    *allow(set(), "POST /api/listings/{in_review}/contact", "POST /listings/{in_review}"),
    *allow(
        OTHER_BUYER | OTHER_SELLER,
        "POST /api/listings/{listing}/favorite",
        clashes=SELLER,
        ignores=BUYER,
    ),
    *allow(set(), "POST /api/listings/{in_review}/favorite"),
    *allow(BUYER, "DELETE /api/listings/{listing}/favorite", ignores=CUSTOMERS - BUYER),
    *allow(SELLERS, "/api/listings/mine", "/sell/listings"),
    *allow(SELLERS, "POST /api/listings", "GET POST /sell/listings/new", **GOODS),
    *allow(SELLER, "PATCH /api/listings/{listing}", "GET POST /sell/listings/{listing}", **GOODS),
    *allow(SELLER, "POST /api/listings/{listing}/pause", "POST /sell/listings/{listing}/pause"),
    *allow(SELLER, "DELETE /api/listings/{listing}"),
    *allow(SELLER, "POST /api/listings/{listing}/images", file=True),
    *allow(SELLER, "PUT /api/listings/{listing}/images/order", ids=["{last_photo}", "{photo}"]),
    *allow(SELLER, "DELETE /api/listings/{listing}/images/{photo}"),
    *allow(set(), "DELETE /api/listings/{in_review}/images/{photo}"),
    *allow(CUSTOMERS, "GET POST /api/saved-searches", filters={"search": "radio"}),
    *allow(CUSTOMERS, "GET POST /account/saved-searches", query="search=radio"),
    *allow(BUYER, "PATCH DELETE /api/saved-searches/{search}", name="Mine"),
    *allow(BUYER, "POST /account/saved-searches/{search}", name="Mine"),
    *allow(BUYER, "POST /account/saved-searches/{search}/delete"),
]
CHATS_AND_REPORTS = [
    *allow(CUSTOMERS, "/api/conversations", "/api/conversations/my", "/account/messages"),
    *allow(CUSTOMERS, "/api/conversations/unread-count"),
    *allow(
        CUSTOMERS, "POST /account/messages/updates", "POST /account/messages/ticket", writes=False
    ),
    *allow(
        CUSTOMERS - SELLER,
        "POST /api/conversations",
        "GET POST /listings/{listing}/message",
        clashes=SELLER,
        listing_id="{listing}",
        message_text="Hello",
    ),
    *allow(set(), "POST /api/conversations", clashes=SELLER, listing_id="{in_review}"),
    *allow(
        PARTIES,
        "GET POST /api/conversations/{chat}/messages",
        "GET POST /account/messages/{chat}",
        "POST /account/messages/{chat}/send",
        message_text="Hello",
    ),
    *allow(PARTIES, "/api/conversations/{chat}", "POST /api/conversations/{chat}/read"),
    *allow(PARTIES, "POST /account/messages/{chat}/updates", seen="yes"),
    *allow(PARTIES, "PUT /api/conversations/{chat}/block", "POST /account/messages/{chat}/block"),
    *allow(PARTIES, "DELETE /api/conversations/{chat}/block", writes=False),
    *allow(CUSTOMERS, "/api/reports"),
    *allow(
        BUYER,
        "POST /api/reports",
        "GET POST /report?target_type=message&target_id={message}",
        target_type="message",
        target_id="{message}",
        reason="rude",
    ),
    *allow(PARTIES, "POST /api/reports", deal_id="{deal}", reason="no_show"),
    *allow(SELLERS, "/report?target_type=user&target_id={buyer}"),
    *allow(set(), "/report?target_type=listing&target_id={in_review}", clashes=SELLER),
]
REQUESTS_AND_DEALS = [
    *allow(CUSTOMERS, "/api/requests", "/api/requests/my", "/requests", "/account/requests"),
    *allow(CUSTOMERS, "/api/requests/{request}", "/requests/{request}"),
    *allow(
        CUSTOMERS,
        "POST /api/requests",
        "GET POST /requests/new",
        **WANTED,
        category_id="{category}",
    ),
    *allow(BUYER, "PUT /api/requests/{request}/close", "POST /requests/{request}/close"),
    *allow(BUYER | SELLERS, "/api/requests/{request}/offers"),
    *allow(BUYER, "/api/requests/{new_request}/offers"),
    *allow(
        SELLERS,
        "POST /api/offers",
        "POST /requests/{new_request}",
        request_id="{new_request}",
        price="9000",
    ),
    *allow(SELLERS, "/api/offers/my", "/sell/offers"),
    *allow(SELLER, "DELETE /api/offers/{offer}", "POST /sell/offers/{offer}/withdraw"),
    *allow(SELLERS, "GET POST /api/request-alerts", "GET POST /sell/offers/alerts", search="fan"),
    *allow(SELLER, "DELETE /api/request-alerts/{alert}", "POST /sell/offers/alerts/{alert}/delete"),
    *allow(BUYER, "POST /api/offers/{offer}/accept", "POST /offers/{offer}/accept"),
    *allow(CUSTOMERS, "/api/deals/my", "/account/deals", "/api/ratings/awaited"),
    *allow(PARTIES, "/api/deals/{deal}", "/account/deals/{deal}", "/account/deals/{deal}/cancel"),
    *allow(BUYER, "POST /api/deals/{deal}/pay", "POST /account/deals/{deal}"),
    *allow(BUYER, "PUT /api/deals/{deal}/complete", "POST /account/deals/{deal}/complete"),
    *allow(BUYER, "PUT /api/deals/{deal}/cancel", "POST /account/deals/{deal}/cancel", reason="No"),
    *allow(
        BUYER,
        "POST /api/ratings",
        "GET POST /account/rate?order_id={delivered}",
        order_id="{delivered}",
        rating="5",
    ),
    *allow(set(), "POST /api/ratings", clashes=BUYER, deal_id="{rated_deal}", rating="5"),
    *allow(ANYONE, "/sellers/{seller}/ratings", "/api/seller-profiles/{seller}/ratings"),
]
NOTIFICATIONS = [
    *allow(CUSTOMERS, "/api/notifications", "/account/notifications"),
    *allow(
        BUYER,
        "POST /api/notifications/seen",
        ignores=CUSTOMERS - BUYER,
        notification_ids=["{notice}"],
    ),
    *allow(CUSTOMERS - OTHER_BUYER, "POST /account/notifications/read", ignores=OTHER_BUYER),
    *allow(BUYER, "POST /account/notifications/{notice}/open"),
    *allow(
        CUSTOMERS,
        "GET PATCH /api/notifications/preferences",
        preferences=[{"kind": "message", "mail": False}],
    ),
    *allow(CUSTOMERS, "GET POST /account/notifications/choices", shown="mail"),
    *allow(CUSTOMERS, "GET POST /api/device-tokens", platform="web", push_token="new"),
    *allow(BUYER, "DELETE /api/device-tokens/{device}"),
    *allow(BUYER, "POST /account/notifications/devices/{device}/remove"),
    *allow(
        OWNER,
        "POST /api/admin/customers/notices",
        "GET POST /admin/customers/notice?to={buyer}",
        customer_ids=["{buyer}"],
        title="Hello",
    ),
]
DECISIONS = [
    (f"PUT /api/admin/{in_api}/{step}", f"POST /admin/market/{on_page}/{step}")
    for in_api, on_page, steps in [
        ("seller-profiles/{applicant}", "sellers/{applicant}", ("approve", "reject")),
        ("listings/{in_review}", "listings/{in_review}", ("approve", "deny", "remove")),
        ("people/{person}", "people/{person}", ("warn", "ban")),
        ("people/{banned}", "people/{banned}", ("lift-ban",)),
        ("reports/{report}", "reports/{report}", ("resolve",)),
    ]
    for step in steps
]
MODERATING = [
    *allow(STAFF, "/admin/market", "/api/admin/market/queues"),
    *allow(STAFF, "/admin/market/sellers", "/admin/market/sellers/all"),
    *allow(STAFF, "/api/admin/seller-profiles", "/api/admin/seller-profiles/pending"),
    *allow(STAFF, "/api/admin/seller-profiles/{seller}", "/admin/market/people/{person}"),
    *allow(STAFF, "/api/admin/people/{buyer}", "/api/admin/people/{person}/history"),
    *allow(STAFF, "/admin/market/listings", "/admin/market/listings/all"),
    *allow(STAFF, "/api/admin/listings", "/api/admin/listings/pending"),
    *allow(STAFF, "/api/admin/listings/{in_review}", "/admin/market/listings/{in_review}"),
    *allow(STAFF, "/api/admin/reports", "/admin/market/reports", "/admin/market/reports/all"),
    *allow(STAFF, "/api/admin/reports/{report}", "/admin/market/reports/{report}"),
    *allow(STAFF, *sum(DECISIONS, ()), reason="Why", version="1", action="warn", notes="Why"),
    *allow(
        STAFF,
        "PATCH /api/admin/seller-profiles/{seller}/listing-limit",
        "POST /admin/market/sellers/{seller}/listing-limit",
        listing_limit="3",
    ),
    *allow(STAFF, "/admin/market/conversations/{chat}?reason=Why"),
    *allow(
        STAFF,
        "POST /api/admin/conversations/{chat}/read",
        "POST /admin/market/conversations/{chat}",
        reveals=CHAT,
        reason="Why",
    ),
    *allow(STAFF, "POST /api/admin/messages/{message}/hide", reason="Why"),
    *allow(STAFF, "POST /admin/market/messages/{message}/hide", reason="Why"),
    *allow(STAFF, "/api/admin/conversations", "/admin/market/conversations"),
    *allow(
        STAFF,
        "PUT /api/admin/listings/{in_review}/correct",
        "GET POST /admin/market/listings/{in_review}/correct",
        changes={"title": "Radio"},
        title="Radio",
        reason="Why",
        version="1",
    ),
]
RUNNING_THE_MARKET = [
    *allow(
        OWNER,
        "GET PATCH /api/admin/market/settings",
        "GET POST /admin/market/settings",
        commission_percent="5",
        listing_limit="5",
        listing_days="5",
    ),
    *allow(OWNER, "GET POST /api/admin/locations", "GET POST /admin/market/locations", name="Togo"),
    *allow(
        OWNER,
        "PATCH DELETE /api/admin/locations/{location}",
        "GET POST /admin/market/locations/{location}",
        "GET POST /admin/market/locations/{location}/edit",
        "POST /admin/market/locations/{location}/delete",
        name="Accra",
    ),
    *allow(
        OWNER,
        "GET POST /api/admin/listing-attributes",
        "PATCH DELETE /api/admin/listing-attributes/{attribute}",
        "GET POST /admin/market/attributes",
        "GET POST /admin/market/attributes/{attribute}",
        "POST /admin/market/attributes/{attribute}/delete",
        category_id="{category}",
        label="Size",
        kind="text",
    ),
    *allow(OWNER, "/api/admin/boosts", "/api/admin/boosts/plans"),
    *allow(OWNER, "PUT /api/admin/boosts/plans/gold", price="9", days="9"),
    *allow(
        OWNER, "GET POST /admin/market/boosts", tier="gold", **{"gold-price": "9", "gold-days": "9"}
    ),
    *allow(OWNER, "/api/admin/deals", "/admin/market/deals", "/admin/market/earnings"),
    *allow(OWNER, "/api/admin/earnings", "/api/admin/earnings/totals"),
    *allow(OWNER, "/api/admin/earnings/{seller}", "/api/admin/seller-profiles/{seller}/sales"),
    *allow(
        OWNER,
        "POST /api/admin/earnings/{seller}/entries",
        "GET POST /admin/market/earnings/{seller}",
        kind="written_off",
        amount="1",
        note="Forgiven",
        request_key="once",
    ),
    *allow(
        OWNER,
        "POST /api/admin/orders/{order}/sellers/{seller}/ship",
        "GET POST /admin/orders/{order}/sellers/{seller}",
        "POST /api/admin/orders/{shipped}/sellers/{seller}/deliver",
        "POST /admin/orders/{shipped}/sellers/{seller}/deliver",
    ),
]
USES = [
    *SELLERS_AND_MONEY,
    *LISTINGS,
    *CHATS_AND_REPORTS,
    *REQUESTS_AND_DEALS,
    *NOTIFICATIONS,
    *MODERATING,
    *RUNNING_THE_MARKET,
]
