from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class IssnConfig(AppConfig):
    name = "issn"
    verbose_name = _("ISSN centre")

    def ready(self) -> None:
        from catalog import store
        from issn.numbers.hook import CentreHook

        store.set_hook(CentreHook())
