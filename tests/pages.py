"""Reading and posting pages as a browser without JavaScript does."""

from lxml import html


def _document(response):
    document = html.fromstring(response.text)
    for template in document.xpath("//template"):
        template.drop_tree()
    for area in document.xpath("//textarea"):
        area.text = area.text.removeprefix("\n")
    return document


def texts(response, xpath):
    return [" ".join(element.text_content().split()) for element in _document(response).xpath(xpath)]


def main_text(response):
    return texts(response, "//main")[0]


def form_data(response, changes=None):
    """What the page's editor posts, after these changes to its inputs."""
    data = {}
    for name, value in _document(response).get_element_by_id("editor").form_values():
        data.setdefault(name, []).append(value)
    return data | (changes or {})


def submit(client, url, changes=None):
    return client.post(url, form_data(client.get(url), changes))
