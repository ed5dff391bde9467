import zipfile

import pytest

from geodata import limits
from geodata.errors import InputError
from geodata.files.tables import Layout
from geodata.inputs.client_files import read_clients

SPACE = 'xmlns="http://www.portalfiscal.inf.br/nfe"'
RECIFE = "<xLgr>Rua do Sol</xLgr><nro>12</nro><cMun>2611606</cMun><xMun>Recife</xMun><UF>PE</UF>"
MACEIO = "<xLgr>Av. da Paz</xLgr><nro>S/N</nro><cMun>2704302</cMun><xMun>Maceió</xMun><UF>AL</UF>"
ABROAD = "<xLgr>Quai 3</xLgr><cMun>9999999</cMun><xMun>EXTERIOR</xMun><UF>EX</UF>"
VOLUME = "<vol><qVol>3</qVol><pesoL>1.100</pesoL><pesoB>1.200</pesoB></vol>"


def key(number, series=1):
    return f"26{series:03}{number:039}"


def invoice(number, place=RECIFE, volumes=VOLUME, more="", state=100, series=1, way=1):
    return (
        f'<nfeProc {SPACE}><NFe><infNFe Id="NFe{key(number, series)}">'
        f"<ide><serie>{series}</serie><nNF>{number}</nNF><tpNF>{way}</tpNF></ide>"
        "<dest><CNPJ>12ABC345000199</CNPJ><xNome>Sol &amp; Mar</xNome>"
        f"<enderDest>{place}<fone>8133330000</fone></enderDest></dest>{more}"
        f"<transp>{volumes}</transp></infNFe></NFe><protNFe><infProt>"
        f"<chNFe>{key(number, series)}</chNFe><cStat>{state}</cStat></infProt></protNFe></nfeProc>"
    )


def event(number, kind=110111, state=135):
    about = f"<chNFe>{key(number)}</chNFe><tpEvento>{kind}</tpEvento>"
    return (
        f"<procEventoNFe {SPACE}><evento><infEvento>{about}</infEvento></evento><retEvento>"
        f"<infEvento><cStat>{state}</cStat>{about}</infEvento></retEvento></procEventoNFe>"
    )


@pytest.fixture(params=["folder", "zip"])
def read(request, tmp_path, options):
    def read_files(*texts, **given):
        path = tmp_path / ("notas.zip" if request.param == "zip" else "notas")
        files = {
            f"xml/{n}.XML": t if isinstance(t, bytes) else t.encode() for n, t in enumerate(texts)
        }
        files |= {"danfe.pdf": b"%PDF", "__MACOSX/._0.xml": b"\0"}
        if request.param == "zip":
            with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
                for name, content in files.items():
                    archive.writestr(name, content)
        for name, content in files.items() if request.param == "folder" else ():
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_bytes(content)
        return read_clients(path, options(**given))

    return read_files


def test_an_invoice_is_an_order(read):
    """Its weights have three decimals, so 1.200 is not twelve hundred."""
    orders = read(invoice(41, volumes=VOLUME * 2))
    (c,) = orders.clients
    assert (c.id, c.name, c.invoices, c.demand) == ("41", "Sol & Mar", ("41",), (2.4,))
    assert (c.address, c.phone, c.located_by) == (
        "Rua do Sol, 12, Recife - PE",
        "8133330000",
        "town",
    )
    assert (c.extra, orders.units, orders.warnings) == ({"volumes": "6"}, ("kg",), ())


def test_volumes_and_tonnes_as_measures(read):
    assert read(invoice(1), measures=["t", "volumes"]).clients[0].demand == (0.0012, 3)


def test_the_delivery_address_beats_the_recipients(read):
    delivered = f"<entrega>{MACEIO}</entrega>"
    orders = read(invoice(1, more=delivered), invoice(2, ABROAD, more=delivered))
    assert [client.state for client in orders.clients] == ["AL", "AL"]


def test_what_is_no_delivery_is_named(read):
    orders = read(
        *(invoice(1), invoice(1), invoice(2), event(2), invoice(3, state=101)),
        *(invoice(4, ABROAD), invoice(5, state=302), invoice(6, way=0)),
        *(invoice(7), event(7, state=501), invoice(8), event(8, kind=110110)),
        *("<cteProc><CTe><infCte/></CTe></cteProc>", "<config/>"),
    )
    assert sorted(client.id for client in orders.clients) == ["1", "7", "8"]
    for word, name in [
        ("count once", "1 (xml/1.XML)"),
        ("cancelled", "2 (xml/2.XML), 3 (xml/4.XML)"),
        ("exports", "4 (xml/5.XML)"),
        ("not authorised", "5 (xml/6.XML)"),
        ("coming in", "6 (xml/7.XML)"),
        ("CT-e", "xml/12.XML"),
        ("no NF-e", "xml/13.XML"),
    ]:
        assert any(word in said and name in said for said in orders.notes + orders.warnings), word


def test_a_missing_weight_is_named_and_its_order_kept(read):
    by_weight = "<det><prod><uCom>KG</uCom><qCom>40.0000</qCom></prod></det>"
    net = "<vol><pesoL>7.5</pesoL><pesoB>0.000</pesoB></vol>"
    orders = read(
        invoice(1, volumes=""), invoice(2, volumes=net), invoice(3, volumes="", more=by_weight)
    )
    assert [client.demand for client in orders.clients] == [(0,), (7.5,), (40,)]
    (warning,) = orders.warnings
    assert "no weight" in warning and warning.endswith(": 1 (xml/0.XML).")
    assert "the net is taken: 2 (xml/1.XML), 3 (xml/2.XML)" in " ".join(orders.notes)


def test_one_number_in_two_series_is_two_orders(read):
    assert [c.id for c in read(invoice(1), invoice(1, series=2)).clients] == ["1-1", "1-2"]


def test_invoices_are_filtered_and_joined_like_any_table(read):
    places = ["CNPJ;lat;lon\n12.ABC.345/0001-99;-8,1;-34,9\n"]
    layout = Layout(only={"state": ["PE"]})
    (client,) = read(invoice(1), invoice(2, MACEIO), places=places, layout=layout).clients
    assert (client.id, client.lat, client.located_by) == ("1", -8.1, "places")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_an_invoice_in_another_encoding_than_it_declares(read, encoding):
    text = '<?xml version="1.0" encoding="UTF-8"?>' + invoice(1, MACEIO)
    assert "Maceió" in read(text.encode(encoding)).clients[0].address


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_an_entity_is_never_resolved(read, tmp_path, encoding):
    (secret := tmp_path / "secret.txt").write_text("hidden")
    text = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{secret.as_uri()}">]>' + invoice(2).replace(
        "&amp;", "&e;"
    )
    orders = read(invoice(1), text.encode(encoding), keep_going=True)
    assert "defines entities" in orders.rejected[0].reason
    assert "hidden" not in repr(orders)


def test_faulty_files_stop_the_run_together(read, monkeypatch):
    monkeypatch.setattr(limits, "INVOICE_MB", 1)
    with pytest.raises(InputError) as caught:
        read(invoice(1), invoice(2)[:200], invoice(3) + " " * 1_100_000)
    cut, large = caught.value.problems
    assert "1.XML: is not whole XML" in cut and "2.XML: has over 1 MB" in large


def test_too_many_files_are_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "INVOICE_FILES", 2)
    with pytest.raises(InputError, match="over 2 files"):
        read(invoice(1), invoice(2), invoice(3))


def test_no_invoice_is_not_an_empty_day(read):
    with pytest.raises(InputError, match=r"holds no invoices(.|\n)*CT-e"):
        read("<cteProc><infCte/></cteProc>")


def test_real_invoices(data, options):
    orders = read_clients(data / "nfe", options())
    by_id = {client.id: client for client in orders.clients}
    assert len(by_id) == 7  # of nine files, one is a CT-e and one an import
    assert (by_id["47605"].demand, by_id["47428"].state) == ((32,), "MG")
    assert sum(c.address.startswith("Avenida Brasil, 2000") for c in orders.clients) == 1
