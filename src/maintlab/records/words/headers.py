"""The role of a column whose header is in no list: from the words in it, and from its values."""

import re
from functools import lru_cache

from maintlab.records.vocabulary import words_of
from maintlab.records.words.units import parse_unit

# Each idea in English, Indonesian, German, Spanish, French, Portuguese and Dutch. An entry is a
# pattern that may match inside a word; < and > mark the ends of a word, and _ is a space.
_IDEAS = {
    "failure": """fail break_?down <broke malf fault <defe[ck]t <trip> rusak gagal gangguan
        ausf[ae]l ausgefall st(o|oe)rung schaden <fall[ao]s?> averia <pannes?> defaill falh[ao]
        avaria quebra <storing <uitval crack retak""",
    "stoppage": """stop down outage henti <mati> stillstand parad[ao] <paro> arret stilstand""",
    "repair": """repair <ttr> perbaik repara[tc] instandsetz herstel <fix conserto""",
    "replacement": """replac chang(ed|e_?out) renew ganti wechsel> tausch reempla cambio sustitu
        remplac troca substitui vervang""",
    "maintenance": """maint <pm> servic rawat pelihara wartung instandhalt manten manuten entretien
        onderhoud interven""",
    "suspension": """suspen censor censur zensier tersensor surviv <still> <masih prevent pencegahan
        <planned unfailed not_failed run_?out""",
    "start": """start(?!er) begin <from> mulai <awal> <dari> anfang <von> inicio debut <desde> <van>
        aanvang""",
    "end": """<end(e|ed)?> ende> enddat endzeit <eind einde> finish complet comp_?date <to> <until>
        selesai akhir sampai <bis> <fin(al)?> <fim> termino <hasta> <tot> clos(ed|e|ing) resolved
        restor restart resum <back> <up> repaired fixed return kembali remise wieder conclu""",
    "installed": """instal <fitted <fit> mounted commission <in(to)?_service
        [pm]asang einbau eingebaut
        inbetrieb <monta[gj] <pose> mise_en_service puesta plaatsing geplaatst inbouw""",
    "removed": """remov uninstal dismount dismantl decommission (out_of|from)_service taken_o pulled
        scrapp retire lepas copot bongkar ausbau ausgebaut de?s?monta[gj] retir[ao] retrait depose
        remocao verwijder uitbouw""",
    "last": "<last prev(ious)?> prior terakhir sebelum letzt zuletzt ultim derni laatst vorig",
    "good": """good <ok(ay)?> working alive intact intakt <pass healthy sound surviv <baik> bagus
        <gut buen <bien> <bon(ne)?> <bo[ma]> <goed <i_o> without""",
    "found": """found detect discover first_seen <seen> ditemukan diketahui terdeteksi ketahuan
        gefunden festgestellt entdeckt encontr trouv constat gevonden""",
    "inspection": "inspe[ckç] check periksa pemeriksaan pengecekan pr(u|ue)fung control revision",
    "life": """life <ttf <tbf <tff> <tef> (to|until|till|before)_(first_)?(fail|event|break|remov)
        between <uptime <up_time since_(last|prev|inst|repl|repair|overhaul) <tso> <tsi> interval
        umur_pakai masa_pakai usia_pakai <antar selang selisih hidup lebensdauer standzeit
        bis_(zum_)?ausfall zwischen <vida> <entre> hasta_(la_|el_)?fall ate_(a_)?falh <vie>
        avant_(panne|defail) bon_fonctionnement levensduur standtijd tussen""",
    "age": "<age> <umur> <usia> <alter> <edad> <idade> leeftijd",
    "running": """operat operasi <run <op> usage <used> <work(ed|ing)> jalan kerja betrieb <lauf
        operac funciona fonctionn marche draai bedrijf mileage elapsed
        (engine|machine|service)_h jam_mesin kilometra distan jarak""",
    "span": """time duration waktu durasi <lama> zeit dauer tiempo duracion temps duree tempo
        duracao tijd duur""",
    "cumulative": """<cum(ul\\w*)?> kumul <kum> a[ck]+umul <accum> <ct[bt]f>
        running_total since_new <tsn> <csn> to_date>""",
    "total": "total gesamt totaal",
    "meter": """(hour|hr|h|odo|hodo|horo|hori|km|run)_?met(er|re|ro)
        met(er|re)_(read|hour|hr|jam|at) ^meter <odo> <hm> <sm[urh]> counter z(a|ae)hler
        (km|kilometer|uren)_?stand compteur contador teller (hours?|hrs|km|jam)_(reading|meter)
        ^reading pembacaan lectura leitura releve""",
    "date": """date <dt> <day> stamp <when> tanggal <tgl> datum fecha <data> <at$ <on$""",
    "actual": "<act(ual|start|finish)?> aktual realisasi <ist> <real> <reel",
    "reported": "report creat raised notif request opened logged enter lapor dibuat meld aviso",
    "planned": """basic <bas> <bsc> sched <targ <plan rencana jadwal <eck geplant <soll> program
        prevu previst gepland""",
    "other_date": """<next> <due> <last> modif updat change_?date changed_on status_?date birth
        manufact purchas warrant print export expir berikut""",
    "other_number": """cost price biaya harga kosten prix cout coste? custo % percent persen rank
        prob <mt[bt][fr]> <mean> <average <avg> median rata design <rated nominal expect target
        predict remaining <sisa> estimat <plan <limit <min(imum)?_(?=\\w) <max <log> <ln> labou?r
        <man_?h <per> <temp> temperat wait delay respon""",
    "rating": "speed <rpm> kecepatan <power> <daya> capacity kapasitas <size> <weight> <load>",
    "index": "<no> <nr> <num nomor <id> # <ke> <seq <index <urut",
    "count": """^(number|no|num|n|qty|#|count)_(of_|in_)?(fail(ed|ures)|units|items|state|crack)
        ^(units_failed|failures|failure_count|anzahl|cantidad|nombre|quantidade|aantal)$
        ^(jumlah|banyak)_(unit_)?(rusak|gagal|komponen)""",
    "order": """order <wo> wonum <woid> notif ticket <job> <spk> perintah auftrag <orde[nm]> <ordre>
        <o[st]> werkbon""",
    "status": "status <state> <stat> condition kondisi keadaan zustand estado <etat> statut situa",
    "type": """type <typ> tipe jenis <art> (s|en)art> <tipo> soort categor kategori class kind
        nature""",
    "work": """order <wo> work <job> activit event action kegiatan pekerjaan auftrag <orde[nm]>
        trabaj""",
    "event": "event kejadian ereignis evenement gebeurtenis",
    "reason": """reason cause result outcome finding alasan sebab hasil keterangan <ket> grund
        ursache ergebnis befund motivo causa motif raison reden oorzaak action tindakan""",
    "component": """<comps?> compon kompon composant <parts?> <spare suku_cadang onderdil bauteil
        <teil> baugruppe ersatzteil <pieza <peca <piece organe onderde[e]?l sub_?(system|unit)
        assembly bagian repuesto""",
    "machine": """machin mesin equip <eq(pt|p)?> asset <aset> <alat> peralatan maschine anlage
        maquina equipo <a[c]?tivo> engin> vehic kendaraan fahrzeug veiculo voertuig truck <bus>
        aircraft <tail> turbine installatie <fleet_(no|id|num) lambung""",
    "place": """<units?> <tag> system sistem <loc(ation)?> lokasi <line> linie linea ligne position
        posisi building gedung <site> <plant> <engine> <pump> <pompa> device technischer_platz
        <press> crusher loader excavator compressor conveyor boiler <mill> generator genset forklift
        crane lathe""",
    "serial": "seri[ae] <s_?n> <seri> specimen sampl?e",
    "remark": """desc <text> shorttext remark comment note catatan deskripsi uraian bezeichnung
        beschreib omschrijv""",
    "people": """shift <tech(nician)?> teknisi mechanic mekanik operator crew regu team <by> <oleh>
        priorit week month year minggu bulan tahun cost biaya <code> kode vendor supplier
        cent(er|re) <user
        batch <lot> model grade""",
    "attribute": "operator> supplier vendor pemasok manufacturer <maker> <brand> <merk> <owner>",
    "materials": "<parts> <spares> spareparts",
    "part": """<comp> compon <part bearing seal belt motor pump valve gear coupling filter shaft
        chain impeller sensor <fan> blade knife roller nozzle hose brake t[iy]re bantalan sabuk
        pompa katup rantai poros pisau kopling lager dichtung riemen rodamiento sello correa
        roulement joint courroie rolamento""",
}
_PATTERNS = {
    idea: re.compile(re.sub("[<>]", r"\\b", "|".join(entries.split())).replace("_", " "))
    for idea, entries in _IDEAS.items()
}
_BOUND = re.compile(
    r"((t|time|age) )?((?P<lower>lower|earliest|failed after|working at|masih baik pada)"
    r"|upper|latest|failed before)( (bound|limit|time|age|hours|days|cycles))*"
)
_LENGTH = re.compile(r"dura|duree|\blama\b|dauer|duur|down ?time|\bttr\b")
# Of two columns for one role, the lower rank wins. Listed headers have the ranks 0 to 3. A column
# that the user gives beats all, and one of numbers under an unknown header comes last.
GIVEN, VAGUE, WEAK, GUESS, UNKNOWN = -99, 2, 4, 5, 6

Guess = tuple[str, float]
_NONE: Guess = "", 0

# The first rule whose condition holds gives the role and its rank. A condition names the ideas
# above and the facts in _facts: "a b|c -d" holds with a, with b or c, and without d.
_DATE_RULES: dict[str, Guess] = {
    "last good|inspection": ("lower", 1),
    "removed": ("removed", 1),
    "installed -end": ("installed", 1),
    "start running -end": ("installed", 1),
    "inspection -failure|other_date": ("inspected", 1),
}
# For other dates, and times of day. A header that speaks of an end makes the stop a restore.
_MOMENT_RULES: dict[str, Guess] = {
    "clock stop_length span|stoppage|repair -start|end": ("downtime", 1),
    "other_date": _NONE,
    "planned": ("stopped_at", WEAK),
    "failure|stoppage": ("stopped_at", 0.4),
    "actual": ("stopped_at", 0.6),
    "reported": ("stopped_at", 2.5),
    "start|end": ("stopped_at", 1.5),
    "clock running -span": _NONE,
    "repair": ("restored_at", 2.2),
    "replacement|maintenance|event": ("stopped_at", 2.2),
    "": ("stopped_at", GUESS),
}
_PART_ALONE = "part -life|age|span|meter|cumulative|failure|installed|removed|last|found"
_QUANTITY_RULES: dict[str, Guess] = {
    "lower_bound": ("lower", 1),
    "bound": ("upper", 1),
    "count -unit|cumulative": ("count", 1),
    "other_number|calendar": _NONE,
    "index -timed": _NONE,
    f"{_PART_ALONE} unit": ("time", GUESS),  # As "Check valve (h)".
    _PART_ALONE: _NONE,
    "life interval inspection": ("inspected", 1),
    "life interval maintenance": _NONE,
    "last good|inspection -life": ("lower", 1),
    "good timed -life|running|suspension": ("lower", 2),
    "found timed|failure|inspection": ("upper", 1),
    "stop_length|time_down -life|cumulative|start|end|age": ("downtime", 1),
    "stop_length|time_down -life": _NONE,
    "removed -life": ("removed", 1),
    "installed -life": ("installed", 1),
    "cumulative timed": ("cumulative", 1),
    "cumulative": _NONE,
    "inspection timed -life|failure": ("inspected", 1),
    "edge start age": ("entry", 1),
    "edge start timed": ("stopped_at", 1.5),
    "edge end timed": ("restored_at", 1.5),
    "life": ("time", 0.5),
    "meter": ("meter", 1),
    "age|running|failure timed": ("time", 1.5),
    "span|unit_alone": ("time", VAGUE + 0.5),
    "unit": ("time", GUESS),
}
# For text, and for numbers that are no quantity.
_LABEL_RULES: dict[str, Guess] = {
    "status": ("event", 2.5),
    "type work|maintenance|stoppage|replacement|removed": ("event", 1.5),
    "people -component|machine": _NONE,
    "attribute": _NONE,  # As "Machine operator" or "Part supplier".
    "order -remark|type": ("order", 1),
    "serial|bare_id": ("machine", GUESS),
    "component text|index -other_number|running": ("component", 2),
    "number several_ideas -index": _NONE,  # "Machine speed" measures, and names nothing.
    "machine -type": ("machine", 2),
    "bare_type": ("event", WEAK),
    "place -type": ("machine", WEAK),
}


@lru_cache(maxsize=4096)
def ideas(header: str) -> frozenset[str]:
    """What the words of a header are about."""
    words = words_of(header[:200])
    return frozenset(idea for idea, pattern in _PATTERNS.items() if pattern.search(words))


def guess_role(header: str, values: str, unit: str) -> Guess:
    """The role, or "", and its rank. ``values`` is "date", "clock", "number", "text" or ""."""
    facts = _facts(header, unit) | {values}
    if values == "date" or (values == "clock" and _holds("-life|age|cumulative|meter", facts)):
        rules = _DATE_RULES | _MOMENT_RULES if values == "date" else _MOMENT_RULES
        role, rank = _first_rule(rules, facts)
        return "restored_at" if role == "stopped_at" and _holds("end -start", facts) else role, rank
    if values in ("number", "clock") and (guess := _first_rule(_QUANTITY_RULES, facts))[0]:
        return guess
    role, rank = _first_rule(_LABEL_RULES, facts) if values else _NONE
    if role in ("component", "machine") and rank < GUESS:
        rank += 0.5 * ("remark" in facts)  # A description is a worse name than a tag.
        if "index" in facts and rank < WEAK:  # Machines go by their numbers, parts by their names.
            rank += 0.2 if role == "component" else -0.2
    return role, rank


def _facts(header: str, unit: str) -> frozenset[str]:
    """The ideas in a header, and what else the rules ask about it."""
    said, words = ideas(header), words_of(header)
    bound = _BOUND.fullmatch(words_of(re.sub(r"[(\[].*", "", header)))
    timed = unit or _holds("span|life|age|running|meter", said)
    interval = "interval" in header.lower()
    facts = {
        "unit": unit,
        "unit_alone": unit and parse_unit(header).understood,
        "timed": timed,
        "interval": interval,
        "bound": bound,
        "lower_bound": bound and bound["lower"],
        "edge": len(said & {"start", "end"}) == 1 and (interval or "life" not in said),
        "stop_length": _holds("stoppage|repair|failure|maintenance", said)
        and _LENGTH.search(words),
        "time_down": timed and _holds("stoppage|repair -meter", said),
        "calendar": words in ("year", "month", "week", "tahun", "minggu"),
        "several_ideas": len(said) > 1,
        "bare_id": header.casefold() == "id",
        "bare_type": said and said <= {"type", "event"},
    }
    return said | {fact for fact, true in facts.items() if true}


def _holds(condition: str, facts: frozenset[str]) -> bool:
    terms = condition.split()
    return all(facts.isdisjoint(term.lstrip("-").split("|")) == (term[0] == "-") for term in terms)


def _first_rule(rules: dict[str, Guess], facts: frozenset[str]) -> Guess:
    return next((guess for condition, guess in rules.items() if _holds(condition, facts)), _NONE)
