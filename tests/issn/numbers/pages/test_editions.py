from tests.issn.blocks import N, assigned


def test_linking_and_unlinking(desk, client, filled):
    printed, online = assigned("Blatt"), assigned("Blatt", record_type="Obvz", qualifier="Online")
    assert desk.get(f"/serials/{printed.pk}/link-edition").context["found"] == [online]
    url = f"/serials/{printed.pk}/link-edition?other={online.pk}"
    page = desk.post(url, filled(desk.get(url)))
    assert list(page.context["form"].errors) == ["issn_l"]
    page = desk.post(url, filled(page, issn_l=N[0], other_version="0"))
    assert page.status_code == 409
    assert f'href="/issn-l/{N[0]}"' in desk.post(url, filled(page), follow=True).text

    assert client.get(f"/issn-l/{N[0]}").context["editions"] == [printed, online]
    text = client.get(f"/issn-l/{N[1]}").text
    assert "This ISSN-L is cancelled" in text
    assert f'href="/issn-l/{N[0]}"' in text
    assert f"{N[1]}\t{N[0]}\n" in b"".join(desk.get("/centre/issn-l.txt").streaming_content).decode()

    url = f"/serials/{online.pk}/unlink-edition"
    desk.post(url, filled(desk.get(url)))
    assert client.get(f"/issn-l/{N[1]}").context["editions"] == [online]


def test_an_unknown_issn_l(client):
    assert [client.get(f"/issn-l/{typed}").status_code for typed in ("2191-3331", "none")] == [404, 400]
