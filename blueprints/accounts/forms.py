from wtforms import BooleanField, EmailField, FileField, PasswordField, StringField, TelField

from blueprints.accounts.proof import ProofForm
from blueprints.core.forms import Form
from shop.core.i18n import _l


class EmailForm(Form):
    email = EmailField(_l("Email"))


class SignInForm(EmailForm):
    password = PasswordField(_l("Password"))


class SignUpForm(SignInForm):
    name = StringField(_l("Full name"))
    confirm_password = PasswordField(_l("Password again"))


class CodeForm(Form):
    code = StringField(_l("6-digit code"))


class VerifyForm(CodeForm, EmailForm):
    password = PasswordField(_l("Choose your password"))


class NewPasswordForm(Form):
    password = PasswordField(_l("New password"))
    confirm_password = PasswordField(_l("New password again"))


class PasswordChangeForm(NewPasswordForm):
    current_password = PasswordField(_l("Current password"))


class EmailChangeForm(ProofForm):
    email = EmailField(_l("New email"))


class NumberForm(Form):
    phone_number = TelField(_l("Mobile number"))


class NewNumberForm(ProofForm, NumberForm):
    pass


class TextedCodeForm(Form):
    otp_code = StringField(_l("6-digit code"))


class ResetByTextForm(NewPasswordForm, TextedCodeForm):
    pass


class SecondStepForm(ProofForm):
    second_step = StringField()


class ProfileForm(Form):
    name = StringField(_l("Full name"))
    phone = TelField(_l("Phone"))


class AvatarForm(Form):
    file = FileField(_l("Choose a photo"))


class SavedAddressForm(Form):
    street = StringField(_l("Street address"))
    city = StringField(_l("City or area"))
    state = StringField(_l("State"))
    postal_code = StringField(_l("Postal code"))
    country = StringField(_l("Country"))
    is_default = BooleanField(_l("Use this address first at checkout"))
