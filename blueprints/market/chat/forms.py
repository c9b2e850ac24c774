from typing import TypeVar

from wtforms import HiddenField, StringField, TextAreaField

from blueprints.core.forms import Form
from shop.core.i18n import _l
from shop.core.inputs import Input
from shop.core.tokens import digest, new_token

Parsed = TypeVar("Parsed", bound=Input)


class MessageForm(Form):
    message_text = TextAreaField(_l("Your message"))
    draft = HiddenField(default=new_token)

    def parse_message(self, kind: type[Parsed], **values: object) -> Parsed:
        """The same words from the same form are a resend. After Back, other words are not."""
        draft = self.draft.data
        client_id = digest(f"{draft} {self.message_text.data}") if draft else None
        return self.parse(kind, client_id=client_id, **values)


class ReasonForm(Form):
    reason = StringField(_l("Why do you need to read it?"))
