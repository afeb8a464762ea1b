"""Made-up workbooks, and a compact view of what was read."""

import io
import zipfile

import openpyxl


def routes(instance):
    """Each job's operations, as their options in the user's unit."""
    scale = 10**instance.decimals
    return {
        job.name: [
            {m: t / scale for m, t in op.options.items()} for op in job.in_order if op.options
        ]
        for job in instance.jobs
    }


def xlsx(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book.worksheets[0])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ods(*rows):
    """A cell is text, a number, or raw XML in a list. A row may start with its attributes."""

    def cell(value):
        if isinstance(value, list):
            return f"<table:table-cell {value[0]}>{''.join(value[1:])}</table:table-cell>"
        if isinstance(value, str):
            return cell(['office:value-type="string"', f"<text:p>{value}</text:p>"])
        if value is None:
            return "<table:covered-table-cell/>"
        return cell([f'office:value-type="float" office:value="{value}"'])

    def row(cells):
        own = cells[0] if isinstance(cells[0], dict) else {}
        attributes = " ".join(f'table:{key}="{value}"' for key, value in own.items())
        return (
            "<table:table-row "
            f"{attributes}>{''.join(map(cell, cells[bool(own) :]))}</table:table-row>"
        )

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="S">{"".join(map(row, rows))}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )
