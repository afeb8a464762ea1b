"""What people and ERP systems call each column."""

import re
import unicodedata
from functools import lru_cache

from ippsbench.formats.tables.columns import column_name
from ippsbench.formats.tables.planner import measures
from ippsbench.formats.text.durations import is_unit

REQUIRED = ("job", "operation", "machine", "time")
OF_JOB = ("release", "due", "weight")
ROLES = (
    *REQUIRED,
    "after",
    "plan",
    "sequence",
    "quantity",
    "setup",
    "unit",
    *OF_JOB,
    "family",
    "worker",
    "pauses",
)
OWN_NAME, USUAL, LOOSE, LAST_RESORT = 0, 10, 20, 30
"""How sure a header is of its role. Within each, an id comes before a name."""

_SEQUENCES = """sequence, seq, step, operation sequence, op seq, operation order, step order,
    position, pos, routing step, process step, route step, reihenfolge, folge, schritt,
    arbeitsfolge, afo, etape, rang, secuencia, paso, sequenza, sequencia, volgorde, stap, kolejnosc,
    шаг, порядок, 顺序, 步骤, 工序顺序, 工步"""
_UNIT_TIMES = """unit time, piece time, cycle time, time per unit,
    time piece, time part, time item,
    stuckzeit, stueckzeit, einzelzeit, taktzeit, zykluszeit, temps unitaire, tiempo unitario,
    tempo unitario, stuktijd, czas jednostkowy, штучное время, 单件工时, 单件时间, 单位工时"""
_USUAL = {
    "job": """job, work order, production order, manufacturing order, shop order, job order,
        prod order, wo, mo, auftrag, fertigungsauftrag, produktionsauftrag, travail, of,
        ordre fabrication, commande, trabajo, orden trabajo, orden fabricacion, orden produccion,
        pedido, commessa, lavoro, ordine produzione, trabalho, ordem producao, opdracht, werkorder,
        zlecenie, zakazka, jobb, заказ, работа, 工件, 工单, 工單, 订单, 訂單, 作业, 工作""",
    "operation": """operation, op, oper, opn, opr, task, activity, vorgang, arbeitsgang,
        arbeitsschritt, avo, tache, operacion, tarea, actividad, operazione, fase, attivita,
        operacao, tarefa, bewerking, taak, operacja, operace, операция, 工序, 操作, 任务""",
    "machine": """machine, mach, mc, resource, work center, work centre, workstation, work station,
        wc, station, equipment, workplace, maschine, arbeitsplatz, ressource, anlage, poste,
        poste charge, poste travail, maquina, recurso, centro trabajo, puesto trabajo, macchina,
        macchine, risorsa, centro lavoro, centro trabalho, werkplek, maszyna, stanowisko, stroj,
        maskin, станок, машина, оборудование, рабочий центр, 机器, 機器, 设备, 設備, 机床, 机台,
        加工机器, 加工设备, 可选机器, 可用设备, 工作中心""",
    "time": f"""time, duration, dur, processing, processing time, process time, proc time, ptime,
        pt, run time, operation time, op time, machining time, machine time, standard time,
        std time, task time, job time, work time, production time, execution time,
        processing duration, operation duration, task duration, zeit, dauer, bearbeitungszeit,
        bearbeitungsdauer, prozesszeit, vorgabezeit, laufzeit, temps, duree, temps operatoire,
        temps traitement, temps usinage, tiempo, duracion, tiempo proceso, tiempo procesamiento,
        tempo, durata, tempo lavorazione, duracao, tempo processamento, tijd, duur, bewerkingstijd,
        czas, czas trwania, czas obrobki, cas, doba, tid, время, длительность, время обработки,
        时间, 時間, 工时, 工時, 时长, 加工时间, 加工時間, 加工时长, 处理时间, {_UNIT_TIMES}""",
    "after": """after, predecessor, pred, predecessor operation, predecessor op, predecessor task,
        immediate predecessor, depends on, dependency, dependencies, precedence, preceded by,
        prerequisite, previous operation, prev op, vorganger, vorgaenger, predecesseur, antecedent,
        predecesor, predecesora, predecessore, predecessori, predecessora, voorganger, poprzednik,
        предшественник, 前序, 前序工序, 前置工序, 紧前工序, 前置任务""",
    "plan": """plan, process plan, alternative plan, alternative route, alternative routing,
        alt route, arbeitsplan, prozessplan, gamme, plan proceso, 工艺路线, 工艺方案""",
    "sequence": _SEQUENCES,
    "quantity": """quantity, qty, order quantity, order qty, job quantity, lot size, batch size,
        lot quantity, batch quantity, pieces, pcs, menge, stuckzahl, stueckzahl, losgrosse,
        losgroesse, auftragsmenge, anzahl, quantite, qte, cantidad, quantita, quantidade, aantal,
        hoeveelheid, ilosc, mnozstvi, antal, количество, 数量, 數量, 批量""",
    "setup": """setup, setup time, setup duration, changeover, changeover time, preparation time,
        prep time, rustzeit, ruestzeit, rusten, reglage, temps reglage, temps preparation,
        preparacion, tiempo preparacion, attrezzaggio, tempo attrezzaggio, tempo setup,
        tempo preparacao, insteltijd, omsteltijd, czas przezbrojenia, наладка, время наладки,
        准备时间, 準備時間, 换型时间, 换模时间, 准备工时""",
    "unit": "time unit, unit of time, zeiteinheit, 时间单位",
    "release": "release, release date, release time, arrival time, ready time, 到达时间, 释放时间",
    "due": """due, due date, due time, deadline, liefertermin, echeance, fecha entrega, scadenza,
        交货期, 交期""",
    "weight": "weight, job weight, 权重",
    "family": "family, setup family, rustfamilie",
    "worker": "worker",
}
_LOOSE = {
    "job": """order, part, product, item, lot, batch, workpiece, article, teil, bauteil, artikel,
        produkt, werkstuck, piece, produit, ordre, orden, pieza, producto, ordine, pezzo, prodotto,
        ordem, peca, produto, деталь, изделие, 产品, 零件, 批次""",
    "operation": f"process, stage, phase, prozess, proceso, etapa, 工艺, {_SEQUENCES}",
    "time": "run, proc, length, p, pij, pijk",
    "plan": "route, routing, variant, variante, ruta, roteiro, маршрут, 方案, 路线",
    "unit": "unit, uom, einheit, unite, unidad, unita, 单位",
}
_TOTAL_TIMES = "total time, total duration, total processing time, lot time, gesamtzeit, 总工时"
_LAST_RESORT = {"job": "task, tache, tarea, material, sku, 任务", "time": _TOTAL_TIMES}
_FILLER_WORDS = "the in per de du des d di del della do da la le van eligible alternative possible "
_FILLER_WORDS += "allowed usable available candidate required assigned compatible"
_FILLERS = set(_FILLER_WORDS.split())
_IDS = "id ids no nr num number numero nummer n nb code codigo codice index idx key ref "
_IDS += "номер код 编号 编码 序号 代码 号"
_NAMES = "name names description desc text bezeichnung nom nombre nome naam nazwa list set "
_NAMES += "options название 名称 名"
_QUALIFIERS = dict.fromkeys(_IDS.split(), -1) | dict.fromkeys(_NAMES.split(), 1)
_ENDINGS = ("", "s", "n", "en", "es")
_NO_MACHINE_WORDS = "unnamed index priority prio cost costs kosten price energy power setup scrap "
_NO_MACHINE_WORDS += "yield workers operators start end due qty quantity weight total sum mean"
_NO_MACHINES = set(_NO_MACHINE_WORDS.split())
_STEP_WORDS = {"op", "o", "operation", "step", "task", "stage", "option", "opt", "alt"}
_LETTERS = {"m": "machine", "t": "time", "d": "time", "j": "job"}
_TOTAL = re.compile(
    r"(.* )?(grand |sub-?)?(total[es]?|totaux|totaal|totalt|sum|summe|gesamt|gesamtsumme|ergebnis|"
    r"somme|suma|soma|razem|celkem|итого|всего|合计|总计|總計|合計|小计)( .*|:)?",
    re.IGNORECASE,
)


def words_of(text: str) -> list[str]:
    """Without accents, case, brackets or punctuation."""
    text = re.sub(r"[(\[].*", "", unicodedata.normalize("NFKD", text[:200]))
    if not text.isascii():
        text = "".join(character for character in text if not unicodedata.combining(character))
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", text)
    return re.findall(r"[^\W\d_]+|\d+", text.casefold())


def _keys(phrases: str) -> frozenset[str]:
    return frozenset("".join(words_of(phrase)) for phrase in phrases.split(","))


_KNOWN = [
    (role, rank, _keys(phrases))
    for rank, table in ((USUAL, _USUAL), (LOOSE, _LOOSE), (LAST_RESORT, _LAST_RESORT))
    for role, phrases in table.items()
]


def _stems(words: list[str]) -> dict[str, int]:
    """What the words may spell, each with the change in rank that its qualifier brings."""
    plain = [word for word in words if word not in _FILLERS and not is_unit(word)]
    texts = ["".join(words), "".join(w for w in words if w not in _FILLERS), "".join(plain)]
    stems = dict.fromkeys(texts, 0)
    for qualifier, change in _QUALIFIERS.items():
        for stem in (texts[2].removesuffix(qualifier), texts[2].removeprefix(qualifier)):
            stems.setdefault(stem, change)
    return {
        stem.removesuffix(e): change for stem, change in reversed(stems.items()) for e in _ENDINGS
    }


@lru_cache(maxsize=4096)
def roles_of(header: str) -> dict[str, int]:
    """Each role that a column with this header may have, with its rank."""
    found = _roles_by_name(header)
    is_open = not found or ("time" not in found and measures.is_per_piece(header))
    if is_open and not any(map(str.isdigit, header)):
        bare = _roles_by_name(measures.without_extent(header))
        if bare.get("time", LAST_RESORT) < LAST_RESORT:
            found = {"time": LAST_RESORT + 2 if measures.is_total_time(header) else LOOSE + 2}
    if "weight" in found and measures.is_mass(header):
        # It yields to a column of priorities, and is otherwise dropped with its own warning.
        return {"weight": LAST_RESORT}
    if found.keys() & {"quantity", "job", "unit"} and is_rate(header):
        found = {}  # as in "pieces per hour"
    if not found and period_of_rate(header):
        return {"time": LAST_RESORT + 3}
    return found


def period_of_rate(header: str) -> str | None:
    """The unit of time in a header such as "pieces per hour"."""
    return measures.pieces_per(header) if is_rate(header) else None


def is_rate(header: str) -> bool:
    """Whether it counts something per unit of time. "Time / min" only names its unit."""
    return measures.counts_per_time(header, _names_time)


def _names_time(text: str) -> bool:
    if all(map(is_unit, words_of(text))):
        return False  # as in "hours/day"
    return any("time" in _roles_by_name(own) for own in (text, measures.without_extent(text)))


def is_label(header: str) -> bool:
    """Whether it ends in a word for an id or a name, as "Set-up code" does."""
    return any(word in _QUALIFIERS for word in words_of(header)[-1:])


def _roles_by_name(header: str) -> dict[str, int]:
    if (name := column_name(header)) in ROLES and name not in ("sequence", "unit"):
        return {name: OWN_NAME}
    words = words_of(header)
    if not words or any(word.isdigit() for word in words):
        return {}
    stems, found = _stems(words), {}
    for role, rank, keys in reversed(_KNOWN):
        if changes := [stems[stem] for stem in keys & stems.keys()]:
            found[role] = rank + min(changes, key=abs)
    if "time" in found:
        found.pop("unit", None)
    if words[0] in ("number", "no", "num", "nb", "n") and words[-1].endswith("s"):
        return {}  # a count, as in "number of machines"
    return found or ({"time": LOOSE} if len(words[0]) > 2 and all(map(is_unit, words)) else {})


@lru_cache(maxsize=4096)
def numbered(header: str) -> tuple[str, int] | None:
    """The role and number in a header such as "M3", "Job 2" or "op1 time"."""
    words = words_of(header)
    numbers = [word for word in words if word.isdecimal()]
    if len(numbers) != 1:
        return None
    rest = " ".join(word for word in words if word not in {*numbers, *_STEP_WORDS})
    roles = [role for role in ("machine", "time", "job") if role in roles_of(rest)]
    role = _LETTERS.get(rest) or next(iter(roles), None)
    return (role, int(numbers[0])) if role else None


def is_no_machine(header: str) -> bool:
    """Whether a column of numbers beside the machines' is plainly something else."""
    if words_of(header) in (["id"], ["no"], ["nr"]):
        return True
    return (
        bool(_NO_MACHINES & set(words_of(header)))
        or "%" in header
        or header == "#"
        or is_total(header)
    )


def is_total(cell: str) -> bool:
    return len(cell) < 80 and bool(_TOTAL.fullmatch(cell))


def mentions(title: str, role: str) -> bool:
    """Whether a word of a sheet's title, or the whole of it, names the role."""
    return any(role in roles_of(part) for part in (title, *words_of(title)))
