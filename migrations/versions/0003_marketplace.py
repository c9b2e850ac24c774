"""Add the marketplace, phone sign-in and customers' notifications"""

import sqlalchemy as sa
from alembic import op

from shop.core import columns

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "locations",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("parent_id", columns.Key(), nullable=True),
        sa.Column("name", columns.Str(100), nullable=False),
        sa.Column("postal_code", columns.Str(20), nullable=False),
        sa.Column("latitude", sa.Double(), nullable=True),
        sa.Column("longitude", sa.Double(), nullable=True),
        sa.Column("is_active", sa.Boolean(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.Column("updated_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["parent_id"], ["locations.id"], name=op.f("fk_locations_parent_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_locations")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("locations") as batch_op:
        batch_op.create_index(batch_op.f("ix_locations_parent_id"), ["parent_id"], unique=False)

    op.create_table(
        "sent_texts",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("number_hash", columns.Str(64), nullable=False),
        sa.Column("ip_hash", columns.Str(64), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sent_texts")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("sent_texts") as batch_op:
        batch_op.create_index(batch_op.f("ix_sent_texts_created_at"), ["created_at"], unique=False)
        batch_op.create_index(batch_op.f("ix_sent_texts_ip_hash"), ["ip_hash"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_sent_texts_number_hash"), ["number_hash"], unique=False
        )

    op.create_table(
        "sms_lock",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sms_lock")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    op.create_table(
        "texted_codes",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("purpose", columns.Str(32), nullable=False),
        sa.Column("holder", columns.Str(20), nullable=False),
        sa.Column("number", columns.Str(16), nullable=False),
        sa.Column("code_hash", columns.Str(64), nullable=False),
        sa.Column("tries_left", sa.BigInteger(), nullable=False),
        sa.Column("expires_at", columns.Moment(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_texted_codes")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("texted_codes") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_texted_codes_holder_purpose"), ["holder", "purpose"], unique=True
        )

    op.create_table(
        "buy_requests",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("buyer_id", columns.Key(), nullable=False),
        sa.Column("category_id", columns.Key(), nullable=True),
        sa.Column("title", columns.Str(), nullable=False),
        sa.Column("product_brand", columns.Str(100), nullable=False),
        sa.Column("product_model", columns.Str(100), nullable=False),
        sa.Column("condition_pref", columns.Str(32), nullable=True),
        sa.Column("budget_min", sa.BigInteger(), nullable=False),
        sa.Column("budget_max", sa.BigInteger(), nullable=False),
        sa.Column("location_district", columns.Str(100), nullable=False),
        sa.Column("location_city", columns.Str(100), nullable=False),
        sa.Column("notes", columns.Str(), nullable=False),
        sa.Column("folded_city", columns.Str(), nullable=False),
        sa.Column("folded_text", columns.Str(), nullable=False),
        sa.Column("status", columns.Str(32), nullable=False),
        sa.Column("closed_at", columns.Moment(), nullable=True),
        sa.Column("was_removed", sa.Boolean(), nullable=False),
        sa.Column("announced_up_to", sa.BigInteger(), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.CheckConstraint(
            "budget_min BETWEEN 1 AND budget_max", name=op.f("ck_buy_requests_budget")
        ),
        sa.ForeignKeyConstraint(
            ["buyer_id"], ["customers.id"], name=op.f("fk_buy_requests_buyer_id")
        ),
        sa.ForeignKeyConstraint(
            ["category_id"],
            ["categories.id"],
            name=op.f("fk_buy_requests_category_id"),
            ondelete="SET NULL",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_buy_requests")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("buy_requests") as batch_op:
        batch_op.create_index(batch_op.f("ix_buy_requests_buyer_id"), ["buyer_id"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_buy_requests_category_id"), ["category_id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_buy_requests_status_id"), ["status", "id"], unique=False
        )

    op.create_table(
        "chat_blocks",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("blocker_id", columns.Key(), nullable=False),
        sa.Column("blocked_id", columns.Key(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["blocked_id"], ["customers.id"], name=op.f("fk_chat_blocks_blocked_id")
        ),
        sa.ForeignKeyConstraint(
            ["blocker_id"], ["customers.id"], name=op.f("fk_chat_blocks_blocker_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_chat_blocks")),
        sa.UniqueConstraint(
            "blocker_id", "blocked_id", name=op.f("uq_chat_blocks_blocker_id_blocked_id")
        ),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("chat_blocks") as batch_op:
        batch_op.create_index(batch_op.f("ix_chat_blocks_blocked_id"), ["blocked_id"], unique=False)

    op.create_table(
        "listing_attributes",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("category_id", columns.Key(), nullable=True),
        sa.Column("key", columns.Str(40), nullable=False),
        sa.Column("label", columns.Str(60), nullable=False),
        sa.Column("kind", columns.Str(32), nullable=False),
        sa.Column("choices", sa.JSON(), nullable=False),
        sa.Column("unit", columns.Str(20), nullable=False),
        sa.Column("minimum", sa.BigInteger(), nullable=True),
        sa.Column("maximum", sa.BigInteger(), nullable=True),
        sa.Column("required", sa.Boolean(), nullable=False),
        sa.Column("position", sa.BigInteger(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.Column("updated_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["category_id"],
            ["categories.id"],
            name=op.f("fk_listing_attributes_category_id"),
            ondelete="SET NULL",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_listing_attributes")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("listing_attributes") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_listing_attributes_category_id"), ["category_id"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_listing_attributes_key"), ["key"], unique=False)

    op.create_table(
        "moderation_decisions",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("customer_id", columns.Key(), nullable=False),
        sa.Column("staff_id", columns.Key(), nullable=False),
        sa.Column("action", columns.Str(32), nullable=False),
        sa.Column("target_id", sa.BigInteger(), nullable=False),
        sa.Column("label", columns.Str(255), nullable=False),
        sa.Column("reason", columns.Str(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_moderation_decisions_customer_id")
        ),
        sa.ForeignKeyConstraint(
            ["staff_id"], ["staff.id"], name=op.f("fk_moderation_decisions_staff_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_moderation_decisions")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("moderation_decisions") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_moderation_decisions_customer_id"), ["customer_id"], unique=False
        )

    op.create_table(
        "notice_preferences",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("customer_id", columns.Key(), nullable=False),
        sa.Column("kind", columns.Str(32), nullable=False),
        sa.Column("mail", sa.Boolean(), nullable=False),
        sa.Column("push", sa.Boolean(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_notice_preferences_customer_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_notice_preferences")),
        sa.UniqueConstraint(
            "customer_id", "kind", name=op.f("uq_notice_preferences_customer_id_kind")
        ),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    op.create_table(
        "notices",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("customer_id", columns.Key(), nullable=False),
        sa.Column("kind", columns.Str(32), nullable=False),
        sa.Column("title", columns.Str(), nullable=False),
        sa.Column("body", columns.Str(), nullable=False),
        sa.Column("path", columns.Str(255), nullable=False),
        sa.Column("data", sa.JSON(), nullable=False),
        sa.Column("read_at", columns.Moment(), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_notices_customer_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_notices")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("notices") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_notices_customer_id_read_at"), ["customer_id", "read_at"], unique=False
        )

    op.create_table(
        "push_devices",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("login_id", columns.Key(), nullable=False),
        sa.Column("platform", columns.Str(32), nullable=False),
        sa.Column("push_token", columns.Str(), nullable=False),
        sa.Column("token_hash", columns.Str(64), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.Column("updated_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["login_id"], ["logins.id"], name=op.f("fk_push_devices_login_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_push_devices")),
        sa.UniqueConstraint("token_hash", name=op.f("uq_push_devices_token_hash")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("push_devices") as batch_op:
        batch_op.create_index(batch_op.f("ix_push_devices_login_id"), ["login_id"], unique=False)

    op.create_table(
        "reports",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("reporter_id", columns.Key(), nullable=False),
        sa.Column("reported_user_id", columns.Key(), nullable=False),
        sa.Column("target_type", columns.Str(32), nullable=False),
        sa.Column("target_id", sa.BigInteger(), nullable=False),
        sa.Column("snapshot", sa.JSON(), nullable=False),
        sa.Column("reason", columns.Str(32), nullable=False),
        sa.Column("description", columns.Str(), nullable=False),
        sa.Column("status", columns.Str(32), nullable=False),
        sa.Column("action", columns.Str(32), nullable=True),
        sa.Column("notes", columns.Str(), nullable=False),
        sa.Column("resolved_by_id", columns.Key(), nullable=True),
        sa.Column("resolved_at", columns.Moment(), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["reported_user_id"], ["customers.id"], name=op.f("fk_reports_reported_user_id")
        ),
        sa.ForeignKeyConstraint(
            ["reporter_id"], ["customers.id"], name=op.f("fk_reports_reporter_id")
        ),
        sa.ForeignKeyConstraint(
            ["resolved_by_id"], ["staff.id"], name=op.f("fk_reports_resolved_by_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_reports")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("reports") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_reports_reported_user_id"), ["reported_user_id"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_reports_reporter_id"), ["reporter_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_reports_status_id"), ["status", "id"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_reports_target_type_target_id"),
            ["target_type", "target_id"],
            unique=False,
        )

    op.create_table(
        "saved_searches",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("customer_id", columns.Key(), nullable=False),
        sa.Column("name", columns.Str(100), nullable=False),
        sa.Column("query", columns.Str(), nullable=False),
        sa.Column("notify", sa.Boolean(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_saved_searches_customer_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_saved_searches")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("saved_searches") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_saved_searches_customer_id"), ["customer_id"], unique=False
        )

    op.create_table(
        "sellers",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("customer_id", columns.Key(), nullable=False),
        sa.Column("kind", columns.Str(32), nullable=False),
        sa.Column("business_name", columns.Str(100), nullable=False),
        sa.Column("folded_name", columns.Str(), nullable=False),
        sa.Column("proposed_name", columns.Str(100), nullable=False),
        sa.Column("bio", columns.Str(), nullable=False),
        sa.Column("location_city", columns.Str(100), nullable=False),
        sa.Column("location_district", columns.Str(100), nullable=False),
        sa.Column("status", columns.Str(32), nullable=False),
        sa.Column("rejection_reason", columns.Str(), nullable=False),
        sa.Column("submitted_at", columns.Moment(), nullable=False),
        sa.Column("revision", sa.BigInteger(), nullable=False),
        sa.Column("approved_at", columns.Moment(), nullable=True),
        sa.Column("own_listing_limit", sa.BigInteger(), nullable=True),
        sa.Column("rating_count", sa.BigInteger(), nullable=False),
        sa.Column("rating_sum", sa.BigInteger(), nullable=False),
        sa.Column("subaccount_code", columns.Str(40), nullable=False),
        sa.Column("subaccount_mode", columns.Str(8), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.Column("updated_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_sellers_customer_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_sellers")),
        sa.UniqueConstraint("customer_id", name=op.f("uq_sellers_customer_id")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("sellers") as batch_op:
        batch_op.create_index(batch_op.f("ix_sellers_status"), ["status"], unique=False)

    op.create_table(
        "import_file_pieces",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("import_id", columns.Key(), nullable=False),
        sa.Column("kind", columns.Str(32), nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.Column("content", columns.Str(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["import_id"], ["imports.id"], name=op.f("fk_import_file_pieces_import_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_import_file_pieces")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("import_file_pieces") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_import_file_pieces_import_id_kind_id"),
            ["import_id", "kind", "id"],
            unique=False,
        )

    op.create_table(
        "offers",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("request_id", columns.Key(), nullable=False),
        sa.Column("seller_id", columns.Key(), nullable=False),
        sa.Column("price", sa.BigInteger(), nullable=False),
        sa.Column("availability", columns.Str(100), nullable=False),
        sa.Column("condition_notes", columns.Str(), nullable=False),
        sa.Column("warranty_notes", columns.Str(), nullable=False),
        sa.Column("status", columns.Str(32), nullable=False),
        sa.Column("is_pending", sa.Boolean(), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.CheckConstraint("price > 0", name=op.f("ck_offers_price")),
        sa.ForeignKeyConstraint(
            ["request_id"], ["buy_requests.id"], name=op.f("fk_offers_request_id")
        ),
        sa.ForeignKeyConstraint(["seller_id"], ["sellers.id"], name=op.f("fk_offers_seller_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_offers")),
        sa.UniqueConstraint(
            "request_id",
            "seller_id",
            "is_pending",
            name=op.f("uq_offers_request_id_seller_id_is_pending"),
        ),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("offers") as batch_op:
        batch_op.create_index(batch_op.f("ix_offers_seller_id"), ["seller_id"], unique=False)

    op.create_table(
        "parcels",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("order_id", columns.Key(), nullable=False),
        sa.Column("seller_id", sa.BigInteger(), nullable=True),
        sa.Column("fulfilment_status", columns.Str(32), nullable=False),
        sa.Column("is_called_off", sa.Boolean(), nullable=False),
        sa.Column("carrier", columns.Str(100), nullable=False),
        sa.Column("tracking_number", columns.Str(100), nullable=False),
        sa.Column("tracking_url", columns.Str(2000), nullable=False),
        sa.Column("delivered_at", columns.Moment(), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.Column("updated_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(["order_id"], ["orders.id"], name=op.f("fk_parcels_order_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_parcels")),
        sa.UniqueConstraint("order_id", "seller_id", name=op.f("uq_parcels_order_id_seller_id")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("parcels") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_parcels_seller_id_fulfilment_status"),
            ["seller_id", "fulfilment_status"],
            unique=False,
        )

    op.create_table(
        "request_alerts",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("seller_id", columns.Key(), nullable=False),
        sa.Column("category_id", columns.Key(), nullable=True),
        sa.Column("location_city", columns.Str(100), nullable=False),
        sa.Column("search", columns.Str(100), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["category_id"],
            ["categories.id"],
            name=op.f("fk_request_alerts_category_id"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["seller_id"], ["sellers.id"], name=op.f("fk_request_alerts_seller_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_request_alerts")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("request_alerts") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_request_alerts_category_id"), ["category_id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_request_alerts_seller_id"), ["seller_id"], unique=False
        )

    op.create_table(
        "seller_bank_accounts",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("seller_id", columns.Key(), nullable=False),
        sa.Column("bank_code", columns.Str(20), nullable=False),
        sa.Column("bank_name", columns.Str(100), nullable=False),
        sa.Column("sealed_number", columns.Str(), nullable=False),
        sa.Column("last4", columns.Str(4), nullable=False),
        sa.Column("account_name", columns.Str(200), nullable=False),
        sa.Column("subaccount_code", columns.Str(40), nullable=False),
        sa.Column("confirmed_at", columns.Moment(), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.Column("updated_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["seller_id"], ["sellers.id"], name=op.f("fk_seller_bank_accounts_seller_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_seller_bank_accounts")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("seller_bank_accounts") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_seller_bank_accounts_seller_id"), ["seller_id"], unique=False
        )

    op.create_table(
        "seller_listings",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("product_id", columns.Key(), nullable=False),
        sa.Column("seller_id", columns.Key(), nullable=False),
        sa.Column("location_id", columns.Key(), nullable=True),
        sa.Column("listing_type", columns.Str(32), nullable=False),
        sa.Column("condition", columns.Str(32), nullable=True),
        sa.Column("price_text", columns.Str(100), nullable=False),
        sa.Column("contact_phone", columns.Str(32), nullable=False),
        sa.Column("contact_email", columns.Str(254), nullable=False),
        sa.Column("status", columns.Str(32), nullable=False),
        sa.Column("version", sa.BigInteger(), nullable=False),
        sa.Column("needs_review", sa.Boolean(), nullable=False),
        sa.Column("denial_reason", columns.Str(), nullable=False),
        sa.Column("was_removed", sa.Boolean(), nullable=False),
        sa.Column("status_before_sale", columns.Str(32), nullable=True),
        sa.Column("announced_up_to", sa.BigInteger(), nullable=True),
        sa.Column("submitted_at", columns.Moment(), nullable=False),
        sa.Column("published_at", columns.Moment(), nullable=True),
        sa.Column("expires_at", columns.Moment(), nullable=True),
        sa.Column("view_count", sa.BigInteger(), nullable=False),
        sa.Column("boost_tier", columns.Str(32), nullable=True),
        sa.Column("boosted_until", columns.Moment(), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.Column("updated_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["location_id"], ["locations.id"], name=op.f("fk_seller_listings_location_id")
        ),
        sa.ForeignKeyConstraint(
            ["product_id"], ["products.id"], name=op.f("fk_seller_listings_product_id")
        ),
        sa.ForeignKeyConstraint(
            ["seller_id"], ["sellers.id"], name=op.f("fk_seller_listings_seller_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_seller_listings")),
        sa.UniqueConstraint("product_id", name=op.f("uq_seller_listings_product_id")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("seller_listings") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_seller_listings_location_id"), ["location_id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_seller_listings_seller_id_status"), ["seller_id", "status"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_seller_listings_status_expires_at"),
            ["status", "expires_at"],
            unique=False,
        )

    op.create_table(
        "boosts",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("listing_id", columns.Key(), nullable=False),
        sa.Column("order_id", columns.Key(), nullable=False),
        sa.Column("tier", columns.Str(32), nullable=False),
        sa.Column("days", sa.BigInteger(), nullable=False),
        sa.Column("starts_at", columns.Moment(), nullable=True),
        sa.Column("ends_at", columns.Moment(), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["listing_id"], ["seller_listings.id"], name=op.f("fk_boosts_listing_id")
        ),
        sa.ForeignKeyConstraint(["order_id"], ["orders.id"], name=op.f("fk_boosts_order_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_boosts")),
        sa.UniqueConstraint("order_id", name=op.f("uq_boosts_order_id")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("boosts") as batch_op:
        batch_op.create_index(batch_op.f("ix_boosts_listing_id"), ["listing_id"], unique=False)

    op.create_table(
        "conversations",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("listing_id", columns.Key(), nullable=True),
        sa.Column("offer_id", sa.BigInteger(), nullable=True),
        sa.Column("subject", columns.Str(), nullable=False),
        sa.Column("path", columns.Str(255), nullable=False),
        sa.Column("buyer_id", columns.Key(), nullable=False),
        sa.Column("seller_id", columns.Key(), nullable=False),
        sa.Column("seller_customer_id", columns.Key(), nullable=False),
        sa.Column("last_message_id", sa.BigInteger(), nullable=True),
        sa.Column("active_at", columns.Moment(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["buyer_id"], ["customers.id"], name=op.f("fk_conversations_buyer_id")
        ),
        sa.ForeignKeyConstraint(
            ["listing_id"],
            ["seller_listings.id"],
            name=op.f("fk_conversations_listing_id"),
            ondelete="SET NULL",
        ),
        sa.ForeignKeyConstraint(
            ["seller_customer_id"],
            ["customers.id"],
            name=op.f("fk_conversations_seller_customer_id"),
        ),
        sa.ForeignKeyConstraint(
            ["seller_id"], ["sellers.id"], name=op.f("fk_conversations_seller_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_conversations")),
        sa.UniqueConstraint(
            "listing_id", "buyer_id", name=op.f("uq_conversations_listing_id_buyer_id")
        ),
        sa.UniqueConstraint("offer_id", name=op.f("uq_conversations_offer_id")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("conversations") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_conversations_buyer_id_active_at"),
            ["buyer_id", "active_at"],
            unique=False,
        )
        batch_op.create_index(
            batch_op.f("ix_conversations_seller_customer_id_active_at"),
            ["seller_customer_id", "active_at"],
            unique=False,
        )
        batch_op.create_index(batch_op.f("ix_conversations_seller_id"), ["seller_id"], unique=False)

    op.create_table(
        "deals",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("request_id", columns.Key(), nullable=False),
        sa.Column("offer_id", columns.Key(), nullable=False),
        sa.Column("buyer_id", columns.Key(), nullable=False),
        sa.Column("seller_id", columns.Key(), nullable=False),
        sa.Column("order_id", columns.Key(), nullable=True),
        sa.Column("status", columns.Str(32), nullable=False),
        sa.Column("completed_at", columns.Moment(), nullable=True),
        sa.Column("cancelled_at", columns.Moment(), nullable=True),
        sa.Column("cancel_reason", columns.Str(), nullable=False),
        sa.Column("cancel_description", columns.Str(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(["buyer_id"], ["customers.id"], name=op.f("fk_deals_buyer_id")),
        sa.ForeignKeyConstraint(["offer_id"], ["offers.id"], name=op.f("fk_deals_offer_id")),
        sa.ForeignKeyConstraint(["order_id"], ["orders.id"], name=op.f("fk_deals_order_id")),
        sa.ForeignKeyConstraint(
            ["request_id"], ["buy_requests.id"], name=op.f("fk_deals_request_id")
        ),
        sa.ForeignKeyConstraint(["seller_id"], ["sellers.id"], name=op.f("fk_deals_seller_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_deals")),
        sa.UniqueConstraint("offer_id", name=op.f("uq_deals_offer_id")),
        sa.UniqueConstraint("order_id", name=op.f("uq_deals_order_id")),
        sa.UniqueConstraint("request_id", name=op.f("uq_deals_request_id")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("deals") as batch_op:
        batch_op.create_index(batch_op.f("ix_deals_buyer_id"), ["buyer_id"], unique=False)
        batch_op.create_index(batch_op.f("ix_deals_seller_id"), ["seller_id"], unique=False)

    op.create_table(
        "listing_attribute_values",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("listing_id", columns.Key(), nullable=False),
        sa.Column("attribute_id", columns.Key(), nullable=False),
        sa.Column("text", columns.Str(100), nullable=False),
        sa.Column("folded_text", columns.Str(), nullable=False),
        sa.Column("thousandths", sa.BigInteger(), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["attribute_id"],
            ["listing_attributes.id"],
            name=op.f("fk_listing_attribute_values_attribute_id"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["listing_id"],
            ["seller_listings.id"],
            name=op.f("fk_listing_attribute_values_listing_id"),
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_listing_attribute_values")),
        sa.UniqueConstraint(
            "listing_id",
            "attribute_id",
            name=op.f("uq_listing_attribute_values_listing_id_attribute_id"),
        ),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("listing_attribute_values") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_listing_attribute_values_attribute_id"), ["attribute_id"], unique=False
        )

    op.create_table(
        "listing_views",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("listing_id", columns.Key(), nullable=False),
        sa.Column("visitor_hash", columns.Str(64), nullable=False),
        sa.Column("is_counted", sa.Boolean(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["listing_id"], ["seller_listings.id"], name=op.f("fk_listing_views_listing_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_listing_views")),
        sa.UniqueConstraint(
            "listing_id", "visitor_hash", name=op.f("uq_listing_views_listing_id_visitor_hash")
        ),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("listing_views") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_listing_views_is_counted_listing_id"),
            ["is_counted", "listing_id"],
            unique=False,
        )

    op.create_table(
        "seller_shares",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("payment_id", columns.Key(), nullable=False),
        sa.Column("seller_id", columns.Key(), nullable=False),
        sa.Column("mode", columns.Str(8), nullable=False),
        sa.Column("subaccount_code", columns.Str(40), nullable=False),
        sa.Column("commission_basis_points", sa.BigInteger(), nullable=False),
        sa.Column("earned", sa.BigInteger(), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.CheckConstraint("amount >= 0", name=op.f("ck_seller_shares_amount")),
        sa.ForeignKeyConstraint(
            ["payment_id"], ["payments.id"], name=op.f("fk_seller_shares_payment_id")
        ),
        sa.ForeignKeyConstraint(
            ["seller_id"], ["sellers.id"], name=op.f("fk_seller_shares_seller_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_seller_shares")),
        sa.UniqueConstraint(
            "payment_id", "seller_id", name=op.f("uq_seller_shares_payment_id_seller_id")
        ),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("seller_shares") as batch_op:
        batch_op.create_index(batch_op.f("ix_seller_shares_seller_id"), ["seller_id"], unique=False)

    op.create_table(
        "messages",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("conversation_id", columns.Key(), nullable=False),
        sa.Column("sender_id", columns.Key(), nullable=False),
        sa.Column("recipient_id", columns.Key(), nullable=False),
        sa.Column("text", columns.Str(), nullable=False),
        sa.Column("client_id", columns.Str(64), nullable=True),
        sa.Column("read_at", columns.Moment(), nullable=True),
        sa.Column("hidden_at", columns.Moment(), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["conversation_id"], ["conversations.id"], name=op.f("fk_messages_conversation_id")
        ),
        sa.ForeignKeyConstraint(
            ["recipient_id"], ["customers.id"], name=op.f("fk_messages_recipient_id")
        ),
        sa.ForeignKeyConstraint(
            ["sender_id"], ["customers.id"], name=op.f("fk_messages_sender_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_messages")),
        sa.UniqueConstraint("sender_id", "client_id", name=op.f("uq_messages_sender_id_client_id")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("messages") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_messages_conversation_id_id"), ["conversation_id", "id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_messages_recipient_id_read_at"),
            ["recipient_id", "read_at"],
            unique=False,
        )
        batch_op.create_index(
            batch_op.f("ix_messages_sender_id_created_at"),
            ["sender_id", "created_at"],
            unique=False,
        )

    op.create_table(
        "seller_entries",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("seller_id", columns.Key(), nullable=False),
        sa.Column("mode", columns.Str(8), nullable=False),
        sa.Column("kind", columns.Str(32), nullable=False),
        sa.Column("amount", sa.BigInteger(), nullable=False),
        sa.Column("order_id", columns.Key(), nullable=True),
        sa.Column("payment_id", columns.Key(), nullable=True),
        sa.Column("refund_id", columns.Key(), nullable=True),
        sa.Column("staff_id", columns.Key(), nullable=True),
        sa.Column("note", columns.Str(), nullable=False),
        sa.Column("request_key", columns.Str(100), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["order_id"], ["orders.id"], name=op.f("fk_seller_entries_order_id")
        ),
        sa.ForeignKeyConstraint(
            ["payment_id"], ["payments.id"], name=op.f("fk_seller_entries_payment_id")
        ),
        sa.ForeignKeyConstraint(
            ["refund_id"], ["refunds.id"], name=op.f("fk_seller_entries_refund_id")
        ),
        sa.ForeignKeyConstraint(
            ["seller_id"], ["sellers.id"], name=op.f("fk_seller_entries_seller_id")
        ),
        sa.ForeignKeyConstraint(
            ["staff_id"], ["staff.id"], name=op.f("fk_seller_entries_staff_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_seller_entries")),
        sa.UniqueConstraint(
            "request_key", "seller_id", name=op.f("uq_seller_entries_request_key_seller_id")
        ),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("seller_entries") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_seller_entries_created_at"), ["created_at"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_seller_entries_order_id"), ["order_id"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_seller_entries_payment_id"), ["payment_id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_seller_entries_refund_id"), ["refund_id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_seller_entries_seller_id_mode_kind_amount"),
            ["seller_id", "mode", "kind", "amount"],
            unique=False,
        )
        batch_op.create_index(batch_op.f("ix_seller_entries_staff_id"), ["staff_id"], unique=False)

    op.create_table(
        "seller_ratings",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("seller_id", columns.Key(), nullable=False),
        sa.Column("customer_id", columns.Key(), nullable=False),
        sa.Column("deal_id", columns.Key(), nullable=True),
        sa.Column("order_id", columns.Key(), nullable=True),
        sa.Column("rating", sa.BigInteger(), nullable=False),
        sa.Column("review_text", columns.Str(), nullable=False),
        sa.Column("removed_at", columns.Moment(), nullable=True),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.CheckConstraint("rating BETWEEN 1 AND 5", name=op.f("ck_seller_ratings_rating")),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_seller_ratings_customer_id")
        ),
        sa.ForeignKeyConstraint(["deal_id"], ["deals.id"], name=op.f("fk_seller_ratings_deal_id")),
        sa.ForeignKeyConstraint(
            ["order_id"], ["orders.id"], name=op.f("fk_seller_ratings_order_id")
        ),
        sa.ForeignKeyConstraint(
            ["seller_id"], ["sellers.id"], name=op.f("fk_seller_ratings_seller_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_seller_ratings")),
        sa.UniqueConstraint("deal_id", name=op.f("uq_seller_ratings_deal_id")),
        sa.UniqueConstraint(
            "order_id", "seller_id", name=op.f("uq_seller_ratings_order_id_seller_id")
        ),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("seller_ratings") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_seller_ratings_customer_id"), ["customer_id"], unique=False
        )
        batch_op.create_index(
            batch_op.f("ix_seller_ratings_seller_id"), ["seller_id"], unique=False
        )

    op.create_table(
        "chat_events",
        sa.Column("id", columns.Key(), nullable=False),
        sa.Column("customer_id", columns.Key(), nullable=False),
        sa.Column("kind", columns.Str(32), nullable=False),
        sa.Column("message_id", columns.Key(), nullable=False),
        sa.Column("created_at", columns.Moment(), nullable=False),
        sa.ForeignKeyConstraint(
            ["customer_id"], ["customers.id"], name=op.f("fk_chat_events_customer_id")
        ),
        sa.ForeignKeyConstraint(
            ["message_id"], ["messages.id"], name=op.f("fk_chat_events_message_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_chat_events")),
        mysql_charset="utf8mb4",
        mysql_collate="utf8mb4_bin",
        mysql_engine="InnoDB",
        sqlite_autoincrement=True,
    )
    with op.batch_alter_table("chat_events") as batch_op:
        batch_op.create_index(
            batch_op.f("ix_chat_events_customer_id_id"), ["customer_id", "id"], unique=False
        )
        batch_op.create_index(batch_op.f("ix_chat_events_message_id"), ["message_id"], unique=False)

    with op.batch_alter_table("coupons") as batch_op:
        batch_op.add_column(
            sa.Column("covers_sellers", sa.Boolean(), server_default="0", nullable=False)
        )

    with op.batch_alter_table("customers", table_kwargs={"sqlite_autoincrement": True}) as batch_op:
        batch_op.add_column(sa.Column("phone_number", columns.Str(16), nullable=True))
        batch_op.add_column(sa.Column("second_step", columns.Str(32), nullable=True))
        batch_op.add_column(sa.Column("language", columns.Str(12), nullable=True))
        batch_op.alter_column("email", existing_type=columns.Str(254), nullable=True)
        batch_op.create_index(
            batch_op.f("ix_customers_phone_number"), ["phone_number"], unique=True
        )

    with op.batch_alter_table("order_events") as batch_op:
        batch_op.add_column(sa.Column("translations", sa.JSON(), nullable=True))

    with op.batch_alter_table("order_lines") as batch_op:
        batch_op.add_column(sa.Column("seller_id", sa.BigInteger(), nullable=True))
        batch_op.create_index(
            batch_op.f("ix_order_lines_order_id_product_id_quantity_total_seller_id"),
            ["order_id", "product_id", "quantity", "total", "seller_id"],
            unique=False,
        )
        batch_op.create_index(batch_op.f("ix_order_lines_seller_id"), ["seller_id"], unique=False)

    with op.batch_alter_table("orders") as batch_op:
        batch_op.add_column(sa.Column("return_path", columns.Str(255), nullable=True))
        batch_op.add_column(
            sa.Column("is_in_parcels", sa.Boolean(), server_default="0", nullable=False)
        )
        batch_op.add_column(sa.Column("language", columns.Str(12), nullable=True))

    with op.batch_alter_table("products") as batch_op:
        batch_op.add_column(sa.Column("seller_id", sa.BigInteger(), nullable=True))

    with op.batch_alter_table("restock_requests") as batch_op:
        batch_op.add_column(sa.Column("language", columns.Str(12), nullable=True))

    with op.batch_alter_table("variants") as batch_op:
        batch_op.create_index(batch_op.f("ix_variants_on_hand_id"), ["on_hand", "id"], unique=False)
        batch_op.create_index(
            batch_op.f("ix_variants_price_product_id"), ["price", "product_id"], unique=False
        )

    with op.batch_alter_table("categories") as batch_op:
        batch_op.add_column(sa.Column("icon", columns.Str(16), server_default="", nullable=False))


def downgrade() -> None:
    with op.batch_alter_table(
        "categories", table_kwargs={"sqlite_autoincrement": True}
    ) as batch_op:
        batch_op.drop_column("icon")

    with op.batch_alter_table("variants") as batch_op:
        batch_op.drop_index(batch_op.f("ix_variants_price_product_id"))
        batch_op.drop_index(batch_op.f("ix_variants_on_hand_id"))

    with op.batch_alter_table(
        "restock_requests", table_kwargs={"sqlite_autoincrement": True}
    ) as batch_op:
        batch_op.drop_column("language")

    with op.batch_alter_table("products", table_kwargs={"sqlite_autoincrement": True}) as batch_op:
        batch_op.drop_column("seller_id")

    with op.batch_alter_table("orders", table_kwargs={"sqlite_autoincrement": True}) as batch_op:
        batch_op.drop_column("language")
        batch_op.drop_column("is_in_parcels")
        batch_op.drop_column("return_path")

    with op.batch_alter_table(
        "order_lines", table_kwargs={"sqlite_autoincrement": True}
    ) as batch_op:
        batch_op.drop_index(batch_op.f("ix_order_lines_seller_id"))
        batch_op.drop_index(
            batch_op.f("ix_order_lines_order_id_product_id_quantity_total_seller_id")
        )
        batch_op.drop_column("seller_id")

    with op.batch_alter_table(
        "order_events", table_kwargs={"sqlite_autoincrement": True}
    ) as batch_op:
        batch_op.drop_column("translations")

    with op.batch_alter_table("customers", table_kwargs={"sqlite_autoincrement": True}) as batch_op:
        batch_op.drop_index(batch_op.f("ix_customers_phone_number"))
        batch_op.alter_column("email", existing_type=columns.Str(254), nullable=False)
        batch_op.drop_column("language")
        batch_op.drop_column("second_step")
        batch_op.drop_column("phone_number")

    with op.batch_alter_table("coupons", table_kwargs={"sqlite_autoincrement": True}) as batch_op:
        batch_op.drop_column("covers_sellers")

    with op.batch_alter_table("chat_events") as batch_op:
        batch_op.drop_index(batch_op.f("ix_chat_events_message_id"))
        batch_op.drop_index(batch_op.f("ix_chat_events_customer_id_id"))

    op.drop_table("chat_events")
    with op.batch_alter_table("seller_ratings") as batch_op:
        batch_op.drop_index(batch_op.f("ix_seller_ratings_seller_id"))
        batch_op.drop_index(batch_op.f("ix_seller_ratings_customer_id"))

    op.drop_table("seller_ratings")
    with op.batch_alter_table("seller_entries") as batch_op:
        batch_op.drop_index(batch_op.f("ix_seller_entries_staff_id"))
        batch_op.drop_index(batch_op.f("ix_seller_entries_seller_id_mode_kind_amount"))
        batch_op.drop_index(batch_op.f("ix_seller_entries_refund_id"))
        batch_op.drop_index(batch_op.f("ix_seller_entries_payment_id"))
        batch_op.drop_index(batch_op.f("ix_seller_entries_order_id"))
        batch_op.drop_index(batch_op.f("ix_seller_entries_created_at"))

    op.drop_table("seller_entries")
    with op.batch_alter_table("messages") as batch_op:
        batch_op.drop_index(batch_op.f("ix_messages_sender_id_created_at"))
        batch_op.drop_index(batch_op.f("ix_messages_recipient_id_read_at"))
        batch_op.drop_index(batch_op.f("ix_messages_conversation_id_id"))

    op.drop_table("messages")
    with op.batch_alter_table("seller_shares") as batch_op:
        batch_op.drop_index(batch_op.f("ix_seller_shares_seller_id"))

    op.drop_table("seller_shares")
    with op.batch_alter_table("listing_views") as batch_op:
        batch_op.drop_index(batch_op.f("ix_listing_views_is_counted_listing_id"))

    op.drop_table("listing_views")
    with op.batch_alter_table("listing_attribute_values") as batch_op:
        batch_op.drop_index(batch_op.f("ix_listing_attribute_values_attribute_id"))

    op.drop_table("listing_attribute_values")
    with op.batch_alter_table("deals") as batch_op:
        batch_op.drop_index(batch_op.f("ix_deals_seller_id"))
        batch_op.drop_index(batch_op.f("ix_deals_buyer_id"))

    op.drop_table("deals")
    with op.batch_alter_table("conversations") as batch_op:
        batch_op.drop_index(batch_op.f("ix_conversations_seller_id"))
        batch_op.drop_index(batch_op.f("ix_conversations_seller_customer_id_active_at"))
        batch_op.drop_index(batch_op.f("ix_conversations_buyer_id_active_at"))

    op.drop_table("conversations")
    with op.batch_alter_table("boosts") as batch_op:
        batch_op.drop_index(batch_op.f("ix_boosts_listing_id"))

    op.drop_table("boosts")
    with op.batch_alter_table("seller_listings") as batch_op:
        batch_op.drop_index(batch_op.f("ix_seller_listings_status_expires_at"))
        batch_op.drop_index(batch_op.f("ix_seller_listings_seller_id_status"))
        batch_op.drop_index(batch_op.f("ix_seller_listings_location_id"))

    op.drop_table("seller_listings")
    with op.batch_alter_table("seller_bank_accounts") as batch_op:
        batch_op.drop_index(batch_op.f("ix_seller_bank_accounts_seller_id"))

    op.drop_table("seller_bank_accounts")
    with op.batch_alter_table("request_alerts") as batch_op:
        batch_op.drop_index(batch_op.f("ix_request_alerts_seller_id"))
        batch_op.drop_index(batch_op.f("ix_request_alerts_category_id"))

    op.drop_table("request_alerts")
    with op.batch_alter_table("parcels") as batch_op:
        batch_op.drop_index(batch_op.f("ix_parcels_seller_id_fulfilment_status"))

    op.drop_table("parcels")
    with op.batch_alter_table("offers") as batch_op:
        batch_op.drop_index(batch_op.f("ix_offers_seller_id"))

    op.drop_table("offers")
    with op.batch_alter_table("import_file_pieces") as batch_op:
        batch_op.drop_index(batch_op.f("ix_import_file_pieces_import_id_kind_id"))

    op.drop_table("import_file_pieces")
    with op.batch_alter_table("sellers") as batch_op:
        batch_op.drop_index(batch_op.f("ix_sellers_status"))

    op.drop_table("sellers")
    with op.batch_alter_table("saved_searches") as batch_op:
        batch_op.drop_index(batch_op.f("ix_saved_searches_customer_id"))

    op.drop_table("saved_searches")
    with op.batch_alter_table("reports") as batch_op:
        batch_op.drop_index(batch_op.f("ix_reports_target_type_target_id"))
        batch_op.drop_index(batch_op.f("ix_reports_status_id"))
        batch_op.drop_index(batch_op.f("ix_reports_reporter_id"))
        batch_op.drop_index(batch_op.f("ix_reports_reported_user_id"))

    op.drop_table("reports")
    with op.batch_alter_table("push_devices") as batch_op:
        batch_op.drop_index(batch_op.f("ix_push_devices_login_id"))

    op.drop_table("push_devices")
    with op.batch_alter_table("notices") as batch_op:
        batch_op.drop_index(batch_op.f("ix_notices_customer_id_read_at"))

    op.drop_table("notices")
    op.drop_table("notice_preferences")
    with op.batch_alter_table("moderation_decisions") as batch_op:
        batch_op.drop_index(batch_op.f("ix_moderation_decisions_customer_id"))

    op.drop_table("moderation_decisions")
    with op.batch_alter_table("listing_attributes") as batch_op:
        batch_op.drop_index(batch_op.f("ix_listing_attributes_key"))
        batch_op.drop_index(batch_op.f("ix_listing_attributes_category_id"))

    op.drop_table("listing_attributes")
    with op.batch_alter_table("chat_blocks") as batch_op:
        batch_op.drop_index(batch_op.f("ix_chat_blocks_blocked_id"))

    op.drop_table("chat_blocks")
    with op.batch_alter_table("buy_requests") as batch_op:
        batch_op.drop_index(batch_op.f("ix_buy_requests_status_id"))
        batch_op.drop_index(batch_op.f("ix_buy_requests_category_id"))
        batch_op.drop_index(batch_op.f("ix_buy_requests_buyer_id"))

    op.drop_table("buy_requests")
    with op.batch_alter_table("texted_codes") as batch_op:
        batch_op.drop_index(batch_op.f("ix_texted_codes_holder_purpose"))

    op.drop_table("texted_codes")
    op.drop_table("sms_lock")
    with op.batch_alter_table("sent_texts") as batch_op:
        batch_op.drop_index(batch_op.f("ix_sent_texts_number_hash"))
        batch_op.drop_index(batch_op.f("ix_sent_texts_ip_hash"))
        batch_op.drop_index(batch_op.f("ix_sent_texts_created_at"))

    op.drop_table("sent_texts")
    with op.batch_alter_table("locations") as batch_op:
        batch_op.drop_index(batch_op.f("ix_locations_parent_id"))

    op.drop_table("locations")
