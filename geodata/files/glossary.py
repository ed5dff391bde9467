"""What the words of headings mean, in English, Portuguese and Spanish, whole or shortened."""

import re
from functools import lru_cache

from geodata.files.headings import heading_key

Meanings = frozenset[str]

NEUTRAL = "neutral"

# A word may stand under several meanings.
_WORDS = {
    NEUTRAL: "1 01 a o as os dos das los las and e y al ao no na para for is ds nm txt str campo",
    "second": "2 02 second segunda segundo tarde afternoon",
    "first": "first primeira primeiro primera primero manha manana morning",
    "last": "last ultima ultimo",
    "or": "or ou",
    "per": "per por",
    # Who and what
    "id": "id cod codigo code cd identificador identifier identificacao identificacion key chave "
    "clave ref referencia reference",
    "number": "n no nr nro num numero number nbr",
    "name": "name nome nombre nom razao razon social fantasia titulo title alias",
    "description": "descricao descripcion description desc descr",
    "client": "client clients cliente clientes cli customer cust destinatario recipient consignee "
    "comprador pdv estabelecimento empresa company parceiro parc loja tienda store shop",
    "tax_id": "cnpj cpf cgc rut nit cuit rfc nif",
    "order": "order orders pedido pedidos ped orden ordem os job task tarefa tarea shipment "
    "remessa envio encomenda pv",
    "invoice": "nf nfe nfs nota notas fiscal fiscais invoice invoices factura facturas danfe "
    "remito folio",
    "delivery": "delivery deliveries deliver delivered entrega entregas entregar ent dropoff drop "
    "off destino destination dest ship shipping recebimento receb recepcao recepcion recibo "
    "receiving recebe recibe to",
    "pickup": "pickup pickups pick up collect collection coleta coletas coletar retirada retirar "
    "recogida recoger recoleccion retiro recolha",
    "returns": "return returns retorno retorna retornar retornaveis devolucao devolucoes "
    "devolucion devoluciones vasilhame vasilhames empties envases regresa regreso volta voltar "
    "volver",
    "origin": "origin origem origen orig source",
    "other": "billing cobranca cob facturacion vendedor seller representante emitente remetente "
    "remitente sender fornecedor proveedor supplier email mail ip nascimento inscricao",
    "phone": "phone telephone tel telefone telefones telefono fone celular cel mobile movil "
    "whatsapp",
    "contact": "contact contato contacto",
    "note": "note notes notas obs observacao observacoes observacion observaciones comment "
    "comments comentario comentarios remark remarks instructions instrucoes instrucciones",
    "type": "type tipo kind class classe clase categoria category modelo model",
    "action": "action acao accion operacao operacion operation movimento atividade activity",
    "goods": "goods mercadoria mercadorias mercancia cargo",
    "priority": "priority prioridade prioridad",
    "skills": "skills skill habilidades habilidade requisitos requirements",
    # Where
    "lat": "lat latitude latitud",
    "lon": "lon long lng longitude longitud",
    "x": "x",
    "y": "y",
    "coordinates": "coord coords coordinate coordinates coordenada coordenadas gps geo wkt latlon "
    "latlong latlng geolocation geolocalizacao geolocalizacion degrees deg graus grados decimal",
    "place": "place local location loc lugar ubicacion localizacao point ponto punto site center "
    "centro node",
    "position": "position posicao posicion",
    "address": "address addr endereco end ender direccion domicilio morada",
    "street": "street rua logradouro logr calle avenida",
    "whole": "full completo completa line linha formatted",
    "house": "house casa portal exterior",
    "complement": "complemento compl complement apto apartment suite",
    "district": "district bairro barrio colonia neighborhood neighbourhood suburb",
    "town": "town city cidade cid municipio municipality munic mun ciudad localidade localidad "
    "comuna poblacion",
    "state": "state uf estado est provincia province sigla",
    "postcode": "postcode postalcode zipcode zip postal cep cp",
    "area": "area areas",
    "ibge": "ibge",
    "zone": "zone zones zona zonas",
    # How much
    "demand": "demand demanda",
    "weight": "weight weights wt wgt peso pesos mass massa masa pesob pbruto tonelagem",
    "mass_unit": "kg kgs kilo kilos quilo quilos kilogramos ton tons tonnes tonelada toneladas "
    "lb lbs gramas gramos grams",
    "letter_of_mass": "t g",
    "gross": "gross bruto brut",
    "net": "net liquido liq neto",
    "total": "total tot soma",
    "each": "unitario unit each medio promedio average avg cubado taxado volumetrico aforado",
    "volume": "volume vol volumen cubagem cubicaje cubico cubicos cubic",
    "volume_unit": "m3 cbm l litros litres liters metros",
    "package": "volumes vols package packages pacotes parcels bultos paquetes",
    "box": "box boxes caixa caixas cx cxs caja cajas cases crates engradados",
    "pallet": "pallet pallets palete paletes palet palets plt tarimas",
    "item": "item items itens articles articulos units unidades un und pecas piezas pieces "
    "produto produtos producto productos product",
    "quantity": "quantity qty quantidade qtd qtde qt quant cantidad cant count",
    "load": "load carga size amount",
    "capacity": "capacity capacidade capacidad capac cap payload lotacao util",
    "money": "cost custo costo coste price preco precio valor vlr vl value tarifa rate frete "
    "flete freight r brl usd eur",
    "carrier": "carrier transportadora transportador transportista terceiro terceiros terceirizado "
    "tercero outsourcing outsourced",
    "split": "split splittable dividir divisivel divisible fracionar fracionavel fraccionar "
    "fraccionable",
    "part": "part parte fracao fraccion lote",
    "may": "may can allow pode permite puede",
    "together": "together junto juntos juntas conjunta conjunto",
    "with": "with com con",
    "group": "group grupo",
    "sequence": "sequence seq sequencia secuencia",
    # When
    "window": "window windows tw janela janelas ventana ventanas franja faixa slot turno "
    "funcionamento funcionamiento expediente agendamento agenda appointment cita",
    "hour": "hour hours hora horas horario horarios horaria hr hrs h time hh mm hhmm",
    "duration": "duration duracao duracion tempo tiempo time",
    "minutes": "minutes minute minutos minuto min mins seconds segundos seg sec s",
    "date": "date data dt fecha",
    "day": "day days dia dias weekday weekdays semana week",
    "start": "start starts from begin inicio inicial ini de das desde abertura apertura abre "
    "open opens opening earliest early ready partir after",
    "end": "end ends to until fim fin final ate hasta termino encerramento fechamento fecha "
    "cierre cierra close closes closing latest due deadline limite prazo before",
    "least": "min minimum minimo minima least",
    "most": "max maximum maximo maxima limit limite",
    "service": "service servico servicio serv atendimento atend atencion descarga descarregamento "
    "unloading unload handling permanencia dwell",
    "visit": "visit visita visitas stop stops parada paradas",
    "lunch": "lunch almoco almuerzo",
    "late": "late lateness atraso retraso",
    "tolerance": "tolerance tolerancia",
    "penalty": "penalty multa penalidade penalizacion",
    "logged": "emissao emision created creation criacao creacion cadastro updated atualizacao "
    "faturamento timestamp registro digitacao inclusao venda compra importacao placed",
    # Trucks
    "vehicle": "vehicle vehicles veiculo veiculos veic vehiculo vehiculos truck caminhao camion "
    "carro frota flota fleet",
    "plate": "plate placa patente matricula license licence registration",
    "fixed": "fixed fixo fixa fijo fija startup",
    "required": "required obrigatorio obligatorio exclusivo exclusive only somente locked",
    "variable": "variable variavel",
    "depot": "depot deposito base cd garagem almacen armazem filial warehouse bodega",
    "home": "home casa residencia",
    "leaving": "saida salida partida departure",
    "arriving": "chegada llegada arrival",
    "shift": "shift turno jornada work working trabalho trabajo",
    "driver": "driver motorista conductor chofer",
    "available": "available availability disponivel disponiveis disponibilidade disponible "
    "disponibles disponibilidad ativo activo active enabled habilitado operacional",
    "unavailable": "unavailable indisponivel inativo inactivo inactive manutencao mantenimiento "
    "maintenance bloqueado",
    "status": "status situacao situacion estado estatus",
    "distance": "distance distancia autonomia range",
    "km": "km kms quilometro kilometro",
    "trip": "trip trips viagem viagens viaje viajes route rota ruta",
    "reload": "reload recarga recarregamento",
    "wait": "wait waiting espera",
    "night": "night nights overnight pernoite pernoites pernocta pernoctacion noite noche",
    "overtime": "overtime extra extras",
    "after": "after apos depois despues tras",
    "forbidden": "forbidden proibidas prohibidas",
    "gross_weight": "pbt pbtc gvw gvwr mma pbv",
    "height": "height altura alto",
    "width": "width largura ancho",
    "length": "length comprimento largo",
    "speed": "speed velocidade velocidad kmh",
    "metres": "m metros metres meters cm",
}

_MEANINGS: dict[str, Meanings] = {}
for _meaning, _spellings in _WORDS.items():
    for _word in _spellings.split():
        _MEANINGS[_word] = _MEANINGS.get(_word, frozenset()) | {_meaning}

_LONGEST_HEADING = 80
_TABLE_PREFIX = re.compile(r"[a-z]\d")  # as ERPs write them: A1_CEP


@lru_cache(8192)
def words_of(heading: str) -> tuple[Meanings, ...]:
    """The meanings of each word of a heading. An unknown word has none."""
    if len(heading) > _LONGEST_HEADING:
        return (frozenset(),)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z0-9])", " ", heading)
    words = [part for word in heading_key(spaced).split("_") for part in _parts(word) or [word]]
    return tuple(
        _MEANINGS.get(word, frozenset({NEUTRAL} if _TABLE_PREFIX.fullmatch(word) else ()))
        for word in words
    )


def says(heading: str, meanings: str) -> bool:
    """Whether a word of the heading has any of these meanings."""
    return any(not word.isdisjoint(meanings.split()) for word in words_of(heading))


def _parts(word: str, most: int = 3) -> list[str]:
    """The known words that were run together in one, as in CODCLI or PESOBRUTO."""
    if word in _MEANINGS:
        return [word]
    for cut in range(len(word) - 1, 0, -1) if most > 1 and len(word) > 4 else ():
        head, rest = word[:cut], word[cut:]
        is_word = head in ("x", "y") or (cut > 1 and NEUTRAL not in _MEANINGS.get(head, {NEUTRAL}))
        if is_word and (len(rest) > 1 or rest in "xy12") and (tail := _parts(rest, most - 1)):
            return [head, *tail]
    return []
