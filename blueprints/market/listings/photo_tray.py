"""The photos in a listing's form. A browser cannot send a file twice, so each is kept at once."""

from flask import request
from werkzeug.datastructures import FileStorage

from shop.core.errors import ShopError
from shop.core.i18n import _
from shop.market.listings import photo_files


class PhotoTray:
    most = photo_files.MAX_PHOTOS

    def __init__(self, stored: list[str]) -> None:
        self.urls, self.problem = stored, ""
        if request.method == "POST":
            self.urls = self._arranged()
            for upload in filter(None, request.files.getlist("photos")):
                self._add(upload)

    @property
    def tickets(self) -> list[tuple[str, str]]:
        return [(url, photo_files.ticket_for(url)) for url in self.urls]

    def _arranged(self) -> list[str]:
        """Those that stay as they were close up around those given another place."""
        staying, moving = [], []
        for index, ticket in enumerate(request.form.getlist("photo")[: self.most]):
            place = request.form.get(f"place_{index}", str(index))
            if place not in map(str, range(self.most)):
                continue  # Removed.
            url = photo_files.photo_for(ticket)
            if url is None:
                self.problem = _("A photo is no longer here. Please add it again.")
            elif int(place) == index:
                staying.append(url)
            else:
                moving.append((int(place), url))
        for index, url in sorted(moving):
            staying.insert(index, url)
        return staying

    def _add(self, upload: FileStorage) -> None:
        try:
            photo_files.require_photo_room(len(self.urls) + 1)
            url = photo_files.store_photo(upload.read())
        except ShopError as error:
            name = (upload.filename or "")[:40]
            self.problem = _("%(name)s was left out. %(why)s", name=name, why=error.detail)
        else:
            self.urls = list(dict.fromkeys([*self.urls, url]))
