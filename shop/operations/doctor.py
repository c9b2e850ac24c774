"""Checks of a store's set-up, each with the way to mend it. They send and change nothing."""

import os
import smtplib
import ssl
from collections.abc import Callable, Iterator
from urllib.parse import urlsplit

import requests
from flask import current_app
from sqlalchemy import func, select
from sqlalchemy.exc import SQLAlchemyError

from shop.core import clock, schema
from shop.core.database import db, dialect, end_reading
from shop.core.outbox import Job
from shop.core.runtime import config
from shop.media import storage
from shop.notices import fcm
from shop.notifications.mail import SmtpConnection
from shop.operations import vitals
from shop.operations.findings import Finding, Verdict, fail, ok, warn
from shop.operations.maintenance import Maintenance
from shop.operations.sms_check import check_sms
from shop.payments import paystack
from shop.payments.settings import PaymentSettings, mode, secret_key

SHORTEST_KEY = 32
LATE_SECONDS = 300
WAIT_SECONDS = 10


def examine() -> Iterator[tuple[str, Finding]]:
    database = _database()
    yield "Database", database
    readable = database.verdict is Verdict.OK
    if readable:
        migrations = _migrations()
        yield "Migrations", migrations
        readable = migrations.verdict is Verdict.OK
    checks: dict[str, Callable[[], Finding]] = {
        "Secret key": _secret_key,
        "Queue": _queue,
        "Pictures": _pictures,
        "Mail": _mail,
        "HTTPS": _https,
        "Proxy": _proxy,
    }
    if config.fcm_credentials_file:
        checks["Push"] = _push
    if readable or config.paystack_secret_key:
        checks["Paystack"] = _paystack
    if readable:
        checks |= {"SMS": check_sms, "Worker": _worker, "Maintenance": _maintenance}
    for topic, check in checks.items():
        end_reading()
        yield topic, check()


def _database() -> Finding:
    try:
        schema.current_revision()
    except SQLAlchemyError as error:
        reason = " ".join(str(getattr(error, "orig", error)).split())
        return fail(reason, "Check DATABASE_URL, and that the server is running.")
    return ok(f"Connected to {db.engine.url.set(query={}).render_as_string()}.")


def _migrations() -> Finding:
    revision = schema.current_revision()
    if revision and not schema.is_known(revision):
        return fail(f"Revision {revision} is from a newer release.", "Install that release.")
    if not schema.migrations_due():
        return ok(f"Up to date, at {revision}.")
    if dialect() == "sqlite":
        return warn("Some are due.", "`oja serve` runs them, or run `oja db upgrade`.")
    return fail("Some are due.", "Take a backup if there is data, and run `oja db upgrade`.")


def _secret_key() -> Finding:
    if len(config.secret_key) < SHORTEST_KEY:
        remedy = "Set it to the output of `openssl rand -hex 32`. Everyone will be signed out."
        return fail(f"SECRET_KEY is shorter than {SHORTEST_KEY} characters.", remedy)
    if config.secret_key_is_generated and dialect() != "sqlite":
        remedy = f"Give every machine SECRET_KEY, from {config.instance_path / 'secret_key'}."
        return warn("It was generated here, so another machine would make its own.", remedy)
    return ok("Keep a copy: it is not in backups.")


def _queue() -> Finding:
    try:
        waiting = current_app.extensions["queue"].length()
    except Exception as error:  # Redis and SQLite each have errors of their own.
        remedy = "Check REDIS_URL, that Redis is running, and that oja[redis] is installed."
        return fail(str(error), remedy if config.redis_url else "Check who owns INSTANCE_PATH.")
    return ok(f"{waiting} waiting, in {'Redis' if config.redis_url else 'the instance folder'}.")


def _pictures() -> Finding:
    if not config.s3_bucket:
        folder = storage.media_folder()
        if os.access(folder if folder.exists() else folder.parent, os.W_OK):
            return ok(f"In {folder}.")
        return fail(f"{folder} cannot be written to.", "Give it to the user the store runs as.")
    try:
        next(storage.names(), None)
    except ImportError:
        return fail("S3_BUCKET needs boto3.", "Install oja[s3].")
    except storage.StorageDown as error:
        return fail(str(error.__cause__), "Check the S3_ settings, and that the bucket exists.")
    if next(storage.files_in_folder(), None):
        return warn(
            "The instance folder has some, which are not served.", "Run `oja upload-media`."
        )
    return ok(f"In the bucket {config.s3_bucket}.")


def _mail() -> Finding:
    if not config.mail_server:
        report = warn if _is_local() else fail
        return report("No server is set, so buyers get no codes or receipts.", "Set MAIL_SERVER.")
    server = f"{config.mail_server}:{config.mail_port}"
    try:
        with SmtpConnection(current_app.extensions["mail"]):
            pass
    except (smtplib.SMTPAuthenticationError, UnicodeError):
        return fail(f"{server} refused to sign in.", "Check MAIL_USERNAME and MAIL_PASSWORD.")
    except (ssl.SSLError, smtplib.SMTPNotSupportedError) as error:
        return fail(f"{server}: {error}", "Use MAIL_USE_TLS on port 587, or MAIL_USE_SSL on 465.")
    except OSError as error:
        return fail(f"{server}: {error}", "Check MAIL_SERVER and MAIL_PORT, and the firewall.")
    if not config.mail_default_sender:
        remedy = "Set MAIL_DEFAULT_SENDER to an address this server may send from."
        return warn(f"{server} answers, but there is no sender.", remedy)
    return ok(f"{server} answers. Settings > Mail in the admin panel sends a test.")


def _push() -> Finding:
    try:
        return ok(f"Through the Firebase project {fcm.ServiceAccount.load().project_id}.")
    except (OSError, ValueError):
        remedy = "Set FCM_CREDENTIALS_FILE to a service account's key from the Firebase console."
        return fail("The key file is missing, or is not a service account's.", remedy)


def _https() -> Finding:
    if not config.https:
        remedy = "Serve the store through HTTPS, and set BASE_URL to its https:// address."
        if _is_local():
            return warn(f"BASE_URL is {config.base_url}, which Paystack cannot reach.", remedy)
        return fail("Passwords and cookies travel in the clear.", remedy)
    address = f"{config.base_url}/healthz"
    try:
        reply = requests.get(address, timeout=WAIT_SECONDS, allow_redirects=False)
    except requests.exceptions.SSLError:
        return fail(f"{address} has no valid certificate.", "Renew it, and serve its full chain.")
    except requests.RequestException:
        return warn(f"{address} does not answer here.", "Start the store and proxy; check DNS.")
    if reply.status_code != 200:
        remedy = "Point the proxy at `oja serve`, and BASE_URL at the store's final address."
        return fail(f"{address} answers {reply.status_code}.", remedy)
    if "Strict-Transport-Security" not in reply.headers:
        return warn("Replies lack HSTS.", "Restart the store, so that it reads this BASE_URL.")
    return ok(f"{config.base_url} answers, with a valid certificate and HSTS.")


def _proxy() -> Finding:
    if config.https and not config.trusted_proxies:
        return fail(
            "Every visitor has the proxy's address, so a few wrong passwords lock everyone out.",
            "Set TRUSTED_PROXIES to the number of proxies in front of the store, usually 1.",
        )
    if config.trusted_proxies and not config.https:
        remedy = "If there is no proxy, set TRUSTED_PROXIES=0: visitors can forge their address."
        return warn("A proxy is trusted, but BASE_URL is not HTTPS.", remedy)
    return ok(f"TRUSTED_PROXIES is {config.trusted_proxies}.")


def _paystack() -> Finding:
    remedy = "Copy the secret key from Paystack's dashboard into PAYSTACK_SECRET_KEY."
    if not secret_key():
        if PaymentSettings.load().sealed_key:
            return fail("The saved key is sealed under another SECRET_KEY.", "Set that one again.")
        return warn("There is no key, so online payment is off.", remedy)
    if not secret_key().startswith(("sk_test_", "sk_live_")):
        return fail("The key does not start with sk_test_ or sk_live_.", remedy)
    try:
        paystack.call("GET", "/transaction", query={"perPage": 1})
    except paystack.PaystackRefused as refusal:
        return fail(refusal.detail, remedy)
    except paystack.PaystackDown:
        return fail(f"{config.paystack_api_url} gave no answer.", "Check DNS and the firewall.")
    if mode() == "test" and not _is_local():
        return warn("The key is a test key, so orders can be paid with test cards.", remedy)
    webhook = f"{config.base_url}/api/webhooks/paystack"
    return ok(f"The {mode()} key works. Paystack's webhook URL should be {webhook}.")


def _worker() -> Finding:
    # Reconciliation takes a turn every minute, so a running worker always has recent work.
    last = db.session.scalar(select(func.max(Job.done_at)))
    if last is None or (clock.now() - last).total_seconds() > LATE_SECONDS:
        report = fail if vitals.due_jobs().oldest_seconds > LATE_SECONDS else warn
        remedy = "Run `oja worker`, or `oja serve` without --no-worker."
        return report("No job has run lately, so mail and reconciliation wait.", remedy)
    if failing := vitals.failing_jobs().count + vitals.abandoned_jobs().count:
        return warn(f"Jobs that have failed: {failing}.", "The worker's log says why.")
    return ok("Jobs are running.")


def _maintenance() -> Finding:
    if Maintenance.load().on:
        return warn("The store is closed to shoppers.", "Run `oja maintenance off`.")
    return ok("The store is open.")


def _is_local() -> bool:
    return urlsplit(config.base_url).hostname in ("localhost", "127.0.0.1", "::1")
