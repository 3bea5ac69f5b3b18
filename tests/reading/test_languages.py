"""Made-up tables with the headers and the dates of each language."""

import datetime
from collections import defaultdict

import numpy as np
import pytest
from babel import Locale
from babel.dates import format_date, format_datetime, format_time

import srm_widgets as srm
from srm_widgets.reading.cells import calendar_names

# A code page; then type, key, created, resolved, status, component, priority, version, assignee; then a defect, other
# work, open, closed; then week, failures, fixes, running total, time between failures.
LANGUAGES = {
    "en": "cp1252|Issue Type|Issue key|Created|Resolved|Status|Component/s|Priority|Affects Version/s|Assignee"
    "|Bug|Task|Open|Done|Week|Bugs found|Bugs fixed|Cumulative bugs|Time between failures",
    "es": "cp1252|Tipo de Incidencia|Clave de incidencia|Fecha de creación|Resuelta|Estado|Componente(s)|Prioridad"
    "|Versiones afectadas|Responsable|Error|Tarea|Abierta|Cerrada|Semana|Número de fallos|Fallos corregidos"
    "|Fallos acumulados|Tiempo entre fallos",
    "pt": "cp1252|Tipo de item|Chave do item|Criado|Resolvido|Situação|Componentes|Prioridade|Versões afetadas"
    "|Responsável|Defeito|Tarefa|Aberto|Concluído|Semana|Falhas|Falhas corrigidos|Falhas acumuladas|Tempo entre falhas",
    "fr": "cp1252|Type de ticket|Clé de ticket|Création|Résolu|État|Composants|Priorité|Affecte la/les version(s)"
    "|Responsable|Anomalie|Tâche|Ouvert|Fermé|Semaine|Nombre d'anomalies|Anomalies résolues|Cumul des anomalies"
    "|Temps entre pannes",
    "de": "cp1252|Vorgangstyp|Vorgangsschlüssel|Erstellt|Erledigt|Status|Komponente(n)|Priorität|betrifft Version(en)"
    "|Bearbeiter|Fehler|Aufgabe|Offen|Fertig|KW|Fehleranzahl|behobene Fehler|Fehler kumuliert|Zeit zwischen Ausfällen",
    "it": "cp1252|Tipo di ticket|Chiave ticket|Data di creazione|Risolto|Stato|Componenti|Priorità|Versioni interessate"
    "|Assegnatario|Bug|Attività|Aperto|Chiuso|Settimana|Numero di guasti|Difetti risolti|Guasti cumulati"
    "|Tempo tra guasti",
    "pl": "cp1250|Typ zgłoszenia|Klucz zgłoszenia|Utworzono|Rozwiązane|Status|Komponenty|Priorytet|Dotyczy wersji"
    "|Osoba przypisana|Błąd|Zadanie|Otwarte|Zamknięte|Tydzień|Liczba błędów|Naprawione błędy|Skumulowana liczba błędów"
    "|Czas między awariami",
    "ru": "cp1251|Тип задачи|Ключ проблемы|Создано|Дата решения|Статус|Компоненты|Приоритет|Затронуты версии"
    "|Исполнитель|Ошибка|Задача|Открыт|Закрыт|Неделя|Количество ошибок|Исправлено|Накопленное число отказов"
    "|Время между отказами",
    "ja": "cp932|課題タイプ|課題キー|作成日|解決日|ステータス|コンポーネント|優先度|影響バージョン|担当者"
    "|バグ|タスク|オープン|完了|週|検出バグ数|修正数|累積バグ数|故障間隔",
    "zh": "gb18030|问题类型|问题关键字|创建日期|已解决|状态|模块|优先级|影响版本|经办人"
    "|故障|任务|开放|已关闭|周|缺陷数|修复数|累计缺陷数|失效间隔时间",
    "ko": "cp949|이슈 유형|이슈 키|생성일|해결일|상태|컴포넌트|우선순위|영향받는 버전|담당자"
    "|버그|작업|열림|완료|주차|결함 수|해결 건수|누적 결함 수|고장 간격",
}


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_tracker_in_its_own_language_and_code_page(language):
    page, *words = LANGUAGES[language].split("|")
    header, (bug, task, still_open, done) = words[:9], words[9:13]

    def jira(day, hour):
        return format_datetime(datetime.datetime(2024, 10, day, hour), "dd/MMM/yy h:mm a", locale=language).replace(
            "\u202f", " "
        )

    rows = [
        header,
        [bug, "P-1", jira(1, 6), jira(2, 18), done, "ui", "P1", "1.9", "someone"],
        [task, "P-2", jira(2, 6), "", still_open, "ui", "P2", "", "someone"],
        [bug, "P-3", jira(3, 18), "", still_open, "db", "P1", "1.10", "another"],
    ]
    classes = {header[5]: ["ui", "db"], header[6]: ["P1", "P1"], header[7]: ["1.9", "1.10"]}
    expected = srm.FailureTimes([0.25, 2.75], unit="days", start="2024-10-01", closed=[1.75, np.nan], classes=classes)
    for encoding in ("utf-8", page):
        data = srm.read("\r\n".join(map(";".join, rows)).encode(encoding))
        assert (data, data.warnings) == (expected, ())


@pytest.mark.parametrize("language", LANGUAGES)
def test_counts_and_gaps(language):
    week, found, fixed, total, gap = LANGUAGES[language].split("|")[14:]
    weekly = srm.FailureCounts([4, 0, 1], unit="weeks")
    assert srm.read(f"{week};{found};{fixed}\n1;4;1\n2;0;2\n3;1;0") == weekly.with_details(closed=[1, 2, 0])
    assert srm.read(f"{week};{total}\n1;4\n2;4\n3;5") == weekly
    assert srm.read(f"{gap}\n7\n2\n11") == srm.FailureTimes([7, 9, 20])


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("form", ["medium", "long", "full"])
def test_every_month_and_weekday_as_cldr_writes_it(language, form):
    days = [datetime.datetime(2024, month, 13 + month, 15, 30) for month in range(1, 13)]
    cells = [f"{format_date(at, form, language)} {format_time(at, 'short', locale=language)}" for at in days]
    data = srm.read("Created\tKey\n" + "\n".join(f"{cell}\tK-{k}" for k, cell in enumerate(cells)))
    assert data == srm.read("Created\n" + "\n".join(map(str, days)))


def test_no_name_means_two_months():
    months = defaultdict(set)
    for language in (*calendar_names._ENGLISH, *calendar_names._OTHERS):
        for number, name in Locale.parse(language).months["format"]["abbreviated"].items():
            months[calendar_names.month(name)].add(number)
    assert months == {number: {number} for number in range(1, 13)}
