"""Fills an empty database with the sample store. Everything in it is invented."""

from shop.core.runtime import config
from shop.demo.catalogue import seed_catalogue
from shop.demo.market_boosts import seed_boost, seed_boost_plans
from shop.demo.market_chat import seed_chat
from shop.demo.market_listings import seed_listings
from shop.demo.market_moderation import seed_moderation
from shop.demo.market_requests import seed_requests
from shop.demo.market_sales import seed_sales
from shop.demo.orders import seed_orders
from shop.demo.pages import seed_pages
from shop.demo.terms import seed_brand, seed_coupon, seed_delivery, seed_ways_to_pay


def seed() -> None:
    seed_brand()
    seed_catalogue()
    seed_delivery()
    seed_ways_to_pay()
    seed_coupon()
    seed_pages()
    seed_orders()
    if config.marketplace:
        seed_listings()
        seed_boost_plans()
        seed_sales()
        seed_boost()
        seed_chat()
        seed_moderation()
        seed_requests()
