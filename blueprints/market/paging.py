from pydantic import Field

from blueprints.core.schemas import Pagination


class MarketPagination(Pagination):
    last_page: int = Field(validation_alias="total_pages", description="The same as `total_pages`.")
