"""Rates for one IP address, shared by pages and API. A carrier puts many shoppers behind one."""

from blueprints.core.limits import limiter

sends_mail = limiter.shared_limit("30/minute;300/hour", scope="account-mail", methods=["POST"])
# Texts are counted in the database (`shop.sms.limits`). This only keeps a flood off its lock.
sends_text = limiter.shared_limit("30/minute", scope="account-text", methods=["POST"])
takes_guess = limiter.shared_limit("120/minute", scope="account-guess", methods=["POST"])
calls_google = limiter.shared_limit("60/minute", scope="account-google")
takes_photo = limiter.shared_limit("20/minute", scope="account-photo")
