import pytest

from scheduling.exchange.imported import BadInput
from scheduling.exchange.reading import archives
from tests.files import notes, read
from tests.foreign import untis_row


def teachers(names, code_page, **answers):
    return read("teachers.csv", "\r\n".join(["Teacher", *names]).encode(code_page), **answers)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Michał Wałęsa", "Żaneta Dąbrowska"]),
        ("cp1250", ["Jiří Dvořák", "Věra Šťastná"]),
        ("cp1251", ["Иван Петров", "Мария Смирнова"]),
        ("cp1253", ["Νίκος Παπαδόπουλος", "Ελένη Γεωργίου"]),
        ("cp1256", ["محمد علي", "فاطمة حسن"]),
        ("cp932", ["山田太郎", "さとう花子"]),
        ("gb18030", ["王老师", "李明", "张学文"]),
        ("cp949", ["김철수", "이영희"]),
        ("cp850", ["José Núñez", "María García", "Raúl Hernández", "Mónica Pérez"]),
    ],
)
def test_names_that_cannot_be_western_are_read_in_their_own_code_page(encoding, names):
    assert list(teachers(names, encoding).problem.teacher) == names


@pytest.mark.parametrize("name", ["Núñez", "Hélène", "Inglês", "Þórður", "Jääskeläinen", "Conceição", "Nº 3", "É"])
def test_a_western_name_stays_western_however_few_there_are(name):
    imported = teachers([name], "cp1252")
    assert list(imported.problem.teacher) == [name]
    assert "read as Windows-1252. Check the accents on line 2" in notes(imported)


@pytest.mark.parametrize(
    ("encoding", "name", "choice"),
    [("cp1254", "Ayşe Yılmaz", "Ayşe, Yılmaz (Windows-1254)"), ("mac-roman", "José Núñez", "Núñez, José (Macintosh)")],
)
def test_the_choices_show_the_files_own_words_and_the_answer_is_used(encoding, name, choice):
    [question] = [x for x in teachers([name], encoding).questions if x.key == "encoding"]
    assert str(dict(question.choices)[encoding]) == choice
    assert list(teachers([name], encoding, encoding=encoding).problem.teacher) == [name]


def test_files_that_come_together_share_one_code_page():
    files = {
        "GPU002.TXT": untis_row(f1=1, f2=2, f5="1A", f6="Dvoř", f7="M"),
        "GPU004.TXT": untis_row(f1="Dvoř", f2="Dvořák") + "\n" + untis_row(f1="Šťa", f2="Šťastná"),
    }
    imported = read("untis.zip", archives.pack({name: words.encode("cp1250") for name, words in files.items()}))
    assert set(imported.problem.teacher) == {"Dvořák", "Šťastná"}


def test_unicode_raises_no_question():
    assert "encoding" not in [x.key for x in teachers(["Иван Петров"], "utf-8").questions]


@pytest.mark.parametrize("good", ["José", "Иван Петров"])
def test_a_file_that_is_partly_utf_8_is_refused_with_its_line(good):
    with pytest.raises(BadInput, match="Line 3 has characters in an unknown encoding"):
        read("teachers.csv", f"Teacher\n{good}\n".encode() + "Núñez\nMaría".encode("cp1252"))


def test_a_picture_is_not_taken_for_text():
    with pytest.raises(BadInput, match="not a kind of file that puvtt reads"):
        read("photo.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
