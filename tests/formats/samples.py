"""The same three pairs in every format, written without smtdb's writers."""

import csv
import io
import json
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import polib

PAIRS = [
    ("Die Tür ist grün.", "The door is green."),
    ('Er sagt: "Ja, gern; danke."', 'He says: "Yes, gladly; thanks."'),
    ("Café & <Bar>", "Café & <bar>"),
]


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return text.getvalue()


def tmx(body, source_language="de"):
    header = f'<header srclang="{source_language}"/>'
    return f'<?xml version="1.0"?>\n<tmx version="1.4">{header}<body>\n{body}</body></tmx>\n'


def tu(**segments):
    variants = (
        f'<tuv xml:lang="{code.replace("_", "-")}"><seg>{text}</seg></tuv>'
        for code, text in segments.items()
    )
    return f"<tu>{''.join(variants)}</tu>\n"


def xliff1(body, languages='source-language="de" target-language="en"'):
    return (
        '<?xml version="1.0"?>\n<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2"'
        f' xmlns:sdl="urn:sdl"><file {languages}><body>\n{body}</body></file></xliff>\n'
    )


def xliff2(body, languages='srcLang="de" trgLang="en"'):
    return (
        f'<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.0" {languages}>'
        f'<file id="f">\n{body}</file></xliff>\n'
    )


def po(pairs):
    catalogue = polib.POFile()
    catalogue.metadata = {"Language": "en", "X-Source-Language": "de"}
    catalogue.extend(polib.POEntry(msgid=source, msgstr=target) for source, target in pairs)
    return str(catalogue)


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def text_formats(pairs=PAIRS):
    escaped = [(escape(source), escape(target)) for source, target in pairs]
    both = [f"<source>{source}</source><target>{target}</target>" for source, target in escaped]
    records = [{"translation": {"de": source, "en": target}} for source, target in pairs]
    return {
        "bars": "".join(f"{source} ||| {target}\n" for source, target in pairs),
        "tsv": "".join(f"{source}\t{target}\n" for source, target in pairs),
        "excel-tsv": table([("de", "en"), *pairs], delimiter="\t"),
        "csv": table([("German", "English"), *pairs]),
        "semicolons": table([("source", "target"), *pairs], delimiter=";"),
        "jsonl": "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records),
        "tmx": tmx("".join(tu(de=source, en=target) for source, target in escaped)),
        "xliff1": xliff1("".join(f"<trans-unit>{each}</trans-unit>\n" for each in both)),
        "xliff2": xliff2("".join(f"<unit><segment>{each}</segment></unit>\n" for each in both)),
        "po": po(pairs),
    }
