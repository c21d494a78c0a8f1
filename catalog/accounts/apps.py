from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class AccountsConfig(AppConfig):
    name = "catalog.accounts"
    verbose_name = _("Accounts")

    def ready(self) -> None:
        from catalog.accounts import gate, signals  # noqa: F401 (the gate has a receiver too)

        post_migrate.connect(signals.sync_roles_after_migrate, sender=self)
