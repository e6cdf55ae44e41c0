"""Accounts, as an administrator manages them."""

from __future__ import annotations

from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.contrib.auth.models import User
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling.forms.base import Picker
from scheduling.models import Programme

LABELS = {"username": _("Username"), "is_superuser": _("Administrator"), "is_active": _("Can log in")}
HELP = {
    "username": "",
    "is_superuser": _("Manages accounts, terms, the week and the rooms, publishes, and edits every programme."),
    "is_active": "",
}


class Programmes(forms.ModelMultipleChoiceField[Programme]):
    def __init__(self) -> None:
        rows = Programme.objects.select_related("term").order_by("-term_id", "name")
        super().__init__(rows, label=_("Directs"), required=False, widget=Picker)

    def label_from_instance(self, obj: Programme) -> str:
        return f"{obj} · {obj.term}"


class WithProgrammes(forms.ModelForm[User]):
    programmes = Programmes()

    def save(self, commit: bool = True) -> User:
        account = super().save()
        account.programmes.set(self.cleaned_data["programmes"])
        return account


class FirstAccountForm(auth_forms.UserCreationForm[User]):
    class Meta:
        model = User
        fields = ("username",)
        field_classes = {"username": auth_forms.UsernameField}
        labels, help_texts = LABELS, HELP

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        explain_passwords(self, "password1", "password2")


class NewAccountForm(WithProgrammes, FirstAccountForm):
    field_order = ("username", "password1", "password2", "programmes")

    class Meta(FirstAccountForm.Meta):
        fields = ("username", "is_superuser")  # type: ignore[assignment]


class AccountForm(WithProgrammes):
    class Meta:
        model = User
        fields = ("is_superuser", "is_active")
        labels, help_texts = LABELS, HELP

    def __init__(self, data: Any, account: User, administrator: User) -> None:
        super().__init__(data, instance=account, initial={"programmes": list(account.programmes.all())})
        for name in self.Meta.fields:  # So that there is always an administrator.
            self.fields[name].disabled = account == administrator


def explain_passwords(form: forms.BaseForm, first: str, second: str) -> None:
    form.fields[first].help_text = gettext("At least 8 characters, and not a common password.")
    form.fields[second].help_text = ""


class ResetForm(auth_forms.SetPasswordForm):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        explain_passwords(self, "new_password1", "new_password2")


class PasswordForm(ResetForm, auth_forms.PasswordChangeForm):
    pass
