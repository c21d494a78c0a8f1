import pytest
from django import forms
from lxml import html


class SampleForm(forms.Form):
    title = forms.CharField(help_text="As in <title>")
    medium = forms.ChoiceField(choices=[("A", "Print")], widget=forms.RadioSelect, help_text="One only")
    agreed = forms.BooleanField(help_text="Tick it")
    version = forms.IntegerField(widget=forms.HiddenInput)


@pytest.fixture
def refused():
    return html.fromstring(f"<form>{SampleForm({})}</form>")


def test_help_and_errors_describe_their_field(refused):
    descriptions = [
        [refused.get_element_by_id(name).text_content().strip() for name in names.split()]
        for names in refused.xpath("//@aria-describedby")
    ]
    error = "Error: This field is required."
    assert descriptions == [["As in <title>", error], ["One only", error], ["Tick it", error]]


def test_hidden_field_and_its_error_are_kept(refused):
    assert len(refused.xpath("//input[@name='version']")) == 1
    assert "version" in refused.xpath("string(//*[@role='alert'])")
