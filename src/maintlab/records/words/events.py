"""What a word in a column of events or statuses means."""

import re
from functools import lru_cache

from maintlab.records.vocabulary import keys_of, name_key, word_key, words_of

_FAILURE = """f, fail, fails, failed, failure, failures, breakdown, broken, broke, fault, dead,
    event, corrective, corrective maintenance, corrective replacement, cm, unplanned, unscheduled,
    emergency, uncensored, not censored, exact, rusak, kerusakan, gagal, kegagalan, korektif,
    perbaikan korektif, perawatan korektif, penggantian kerusakan, tidak terencana, tidak tersensor,
    repair, perbaikan, em, bd, bm, upm, reactive, damaged, defective, defect, cracked, worn out,
    darurat, patah, retak, bocor, pecah, putus, macet, ausfall, ausgefallen, defekt, störung,
    ungeplant, korrektiv, instandsetzung, reparatur, falla, fallo, fallado, falló, avería, averiado,
    correctivo, correctiva, panne, en panne, défaillance, défaillant, correctif, curatif, falha,
    falhou, avaria, quebra, corretiva, corretivo, storing, kapot, gefaald, correctief, ongepland"""
_SUSPENSION = """s, susp, suspend, suspended, suspension, censor, censored, right censored, running,
    still running, working, survived, alive, in service, ok, not failed, no failure, p, pm,
    preventive, preventative, preventive maintenance, preventive replacement, planned, scheduled,
    pencegahan, preventif, perawatan pencegahan, perawatan preventif, penggantian pencegahan,
    terencana, terjadwal, tersensor, sensor, suspensi, tidak rusak, belum rusak, tidak gagal, baik,
    masih baik, berjalan, masih jalan, beroperasi, masih beroperasi, good, intact, pass, passed,
    operating, operational, still in service, still working, still installed, in use, unfailed,
    survivor, runout, ppm, overhaul, end of observation, end of study, end of test, terpasang,
    masih terpasang, masih dipakai, bagus, masih bagus, berkala, zensiert, intakt, in betrieb,
    läuft, läuft noch, kein ausfall, wartung, geplant, vorbeugend, präventiv, censurado, censurada,
    suspendido, suspensión, funcionando, en servicio, operativo, preventivo, preventiva, programado,
    programada, censuré, suspendu, en service, en marche, préventif, planifié, suspenso, suspensão,
    em operação, em serviço, gecensureerd, in bedrijf, preventief, gepland"""
_FAILURE_KEYS, _SUSPENSION_KEYS = keys_of(_FAILURE), keys_of(_SUSPENSION)
# A short phrase, such as "pump failed", has the meaning of the one such word that it holds.
_FAILED = re.compile(
    r"\b(fail(ed|ure)|break ?down|broken|corre[ck]?tiv\w*|emergency|unplanned|unscheduled|korektif"
    r"|(ke)?rusak(an)?|darurat|ausfall|storung|falla|averia|panne|falha|storing|cm)\b"
)
_SUSPENDED = re.compile(
    r"\b(pr[ae]+vent\w*|planned|scheduled|suspen\w+|censored|pencegahan|terjadwal|terencana"
    r"|berkala|wartung|pm(?! \d))\b"
)
# These words turn a phrase round, or make it something other than a repair.
_OTHERWISE = re.compile(
    r"\b(no|not|non|un|without|near|potential|induced|before|tidak|tanpa|belum|hampir|kein|nicht"
    r"|sin|sans|sem|geen|insp\w+|check|test|cleaning|lubrication|cancel\w*)\b"
)
_CANCELLED = re.compile(
    r"\b(cancel\w*|dlfl|ncmp|lovm|deleted|deletion|(di|pem)?batal(kan|an)?|dihapus|storn\w+"
    r"|anulad[ao]|annulee?|geannuleerd)\b"
)
# These mean the same as the status of an order, and something else in other columns.
_WITHDRAWN = re.compile(
    r"\b(canc|void(ed)?|rejected|duplicate|ditolak|abgebrochen|vervallen"
    r"|not (done|performed|executed|carried out)|tidak (jadi|dikerjakan|dilaksanakan))\b|^can$"
)
_NOT_BEGUN = re.compile(
    r"\b(wappr|appr|wsch|wmatl|wpcond|crtd|waiting|pending|scheduled|planned|not started|draft"
    r"|menunggu|direncanakan|dijadwalkan)\b"
)
_BEGUN = re.compile(
    r"\b(clos(e|ed)|clsd|comp|complete[d]?|teco|rel|cnf|done|finished|inprg|in progress|open"
    r"|resolved|released|approved|selesai|(di)?tutup|proses|abgeschlossen|erledigt|offen|tabg"
    r"|cerrad[ao]|completad[ao]|terminad[ao]|finalizad[ao]|abiert[ao]|terminee?|cloturee?"
    r"|concluid[ao]|fechad[ao]|encerrad[ao]|gereed|afgerond|gesloten)\b"
)


@lru_cache(maxsize=4096)
def event_key(word: str) -> str:
    """What two spellings of one event have in common."""
    if whole := re.fullmatch(r"(-?\d+)([.,]0*)?(e\+?0+)?", name_key(word)):
        return whole[1]
    return name_key(word) if re.search(r"\d", word) else word_key(word) or word


@lru_cache(maxsize=4096)
def meaning_of(word: str) -> bool | None:
    """True for a failure, False for a suspension, and None if the word does not say."""
    if (key := event_key(word)) in _FAILURE_KEYS or key in _SUSPENSION_KEYS:
        return key in _FAILURE_KEYS
    words = words_of(word[:60])
    failed, suspended = bool(_FAILED.search(words)), bool(_SUSPENDED.search(words))
    unclear = failed == suspended or _OTHERWISE.search(words) or words.count(" ") > 3
    return None if unclear else failed


def is_cancelled(status: str, of_order: bool = False) -> bool:
    words = words_of(status)
    said = _CANCELLED.search(words) or (of_order and _WITHDRAWN.search(words))
    return bool(said) and not re.search(r"\b(not|tidak) (can|di|bat)", words)


def is_not_begun(status: str) -> bool:
    return bool(_NOT_BEGUN.search(words_of(status))) and not _BEGUN.search(words_of(status))


def is_order_status(word: str) -> bool:
    """Whether a short cell says how far a work order has got."""
    if len(word) > 40 or re.search(r"\d", word) or meaning_of(word) is not None:
        return False
    return is_cancelled(word, True) or is_not_begun(word) or bool(_BEGUN.search(words_of(word)))
