"""The second part: where the inputs come from, and for each kind of project all of them, as its template has them."""

from xlengine.model.core.inputs import Choice, Input, Number
from xlengine.model.core.kind import Kind
from xlengine.model.core.outline import Block, Entry, Page, members
from xlengine.teaching.guide.examples import all_examples, kinds
from xlengine.teaching.guide.frame import INDICATORS, INPUTS, Section, WebPage, main_page
from xlengine.teaching.guide.markup import Element, Node, fill, paragraph, separated, tag
from xlengine.teaching.guide.widgets import badge, card, cards, download, explained, note
from xlengine.text import NO_TEXT, Text, fold, joined


def pages() -> list[WebPage]:
    return [main_page(INPUTS, [_by_kind(), _sources(), _typing()]), *map(_reference, kinds())]


def _file(kind: Kind) -> str:
    return f"inputs-{kind.name}.html"


def _by_kind() -> Section:
    entries = (
        card(
            kind.title,
            tag("p", separated(page.name for page in kind.input_pages)),
            note(Text("Ver sus {n} datos", "See its {n} inputs").format(n=len(kind.inputs))),
            address=_file(kind),
        )
        for kind in kinds()
    )
    body = [
        paragraph(
            "Cada tipo de proyecto tiene su plantilla, con una hoja por tema. Un primer estudio usa pocas celdas: lo esencial va arriba, y un dato opcional en blanco no agrega nada.",
            "Each kind of project has its own template, with a sheet for each subject. A first study takes few cells: the essentials come first, and an optional input left blank adds nothing.",
        ),
        cards(entries),
    ]
    return Section("kinds", Text("Por tipo de proyecto", "By kind of project"), body)


def _sources() -> Section:
    body = explained(
        {
            Text("La factura de energía", "The power bill"): Text(
                "Da el consumo, el costo unitario (CU) y sus componentes. Reúna doce meses: uno solo puede no ser típico.",
                "It gives the demand, the unit cost (CU) and its components. Gather twelve months: one may not be typical.",
            ),
            Text("El diseño", "The design"): Text(
                "Da la capacidad y la producción esperada. Pregunte cuánta energía coincide con el consumo, porque esa vale más.",
                "It gives the capacity and the expected output. Ask how much of it coincides with demand, since that is worth more.",
            ),
            Text("La cotización y las fichas técnicas", "The quotation and the data sheets"): Text(
                "Dan la inversión, la degradación y la vida de los equipos. Revise si incluyen IVA, obras y trámites.",
                "They give the investment, the degradation and the equipment's life. See whether they include VAT, works and permits.",
            ),
            Text("La oferta del banco", "The bank's offer"): Text(
                "Da el plazo, las comisiones y la tasa. Copie también sus letras: E.A. y N.M.V. no son la misma tasa.",
                "It gives the term, the fees and the rate. Copy its letters too: E.A. and N.M.V. are not the same rate.",
            ),
            Text("La declaración de renta", "The tax return"): Text(
                "Dice si el dueño tiene renta suficiente para aprovechar los incentivos, y a qué tarifa tributa.",
                "It says whether the owner has enough income to use the incentives, and at what rate it is taxed.",
            ),
            Text("Las fuentes públicas", "Public sources"): Text(
                "El DANE publica la inflación (IPC); la Superintendencia Financiera certifica la TRM; XM, el precio de bolsa.",
                "DANE publishes inflation (CPI); the Superintendencia Financiera certifies the exchange rate; XM, the spot price.",
            ),
        }
    )
    return Section("sources", Text("De dónde salen", "Where they come from"), [body])


def _typing() -> Section:
    advice: list[Node] = [
        Text("Escriba solo en las celdas amarillas.", "Type only in the yellow cells."),
        Text(
            "Escriba las tasas con su signo de porcentaje, y respete la unidad de la fila: kWh no es MWh.",
            "Type rates with their percent sign, and keep to the row's unit: kWh is not MWh.",
        ),
        Text(
            "Dé los precios del año que pide su fila, y deje que el modelo los indexe.",
            "Give prices for the year that their row asks for, and let the model index them.",
        ),
        fill(
            "Guarde y ejecute {command}. Si algo falta o no se entiende, el mensaje dice en qué celda y cómo corregirlo.",
            "Save, and run {command}. If something is missing or unclear, the message says in which cell and how to mend it.",
            command=tag("code", Text("xlengine run proyecto.xlsx", "xlengine run project.xlsx")),
        ),
    ]
    return Section(
        "typing", Text("Cómo se escriben", "How to type them"), [tag("ul", [tag("li", each) for each in advice])]
    )


def _reference(kind: Kind) -> WebPage:
    summary = Text(
        "Todos los datos de la plantilla, hoja por hoja. El nombre en gris es el de su celda en Excel.",
        "Every input of the template, sheet by sheet. The name in grey is that of its cell in Excel.",
    )
    blanks = [download(each.template, each.about) for each in all_examples() if each.is_blank and each.kind is kind]
    search = tag(
        "div.search",
        tag("label", Text("Buscar un dato", "Find an input"), for_="search"),
        tag("input", id="search", type="search", autocomplete="off"),
        tag("p.note", role="status", data_found=Text("Datos encontrados:", "Inputs found:")),
        hidden=True,
    )
    sections = [_sheet(page) for page in kind.input_pages]
    opening: list[Node] = [tag("p.buttons", blanks), search]
    return WebPage(INPUTS, _file(kind), kind.title, summary, sections, opening, (INDICATORS.file, INDICATORS.title))


def _sheet(page: Page) -> Section:
    anchor = "sheet-" + "-".join(fold(page.name.en).split())
    return Section(anchor, page.name, [tag("p", page.intro), [_group(block) for block in page.blocks]])


def _group(block: Block) -> Node:
    entries = [_entry(named) for named in members(block) if isinstance(named, Input)]
    title, remark = (block.table.label, block.table.note) if isinstance(block, Entry) else (block.title, NO_TEXT)
    return tag("div.group", tag("h3", title), note(remark), tag("dl.inputs", entries)) if entries else None


def _entry(known: Input) -> Element:
    marks = [
        badge(known.unit.label) if known.unit.label.es else None,
        badge(Text("columna", "column")) if known.table else None,
        badge(Text("obligatorio", "required"), "doubtful") if known.required else None,
    ]
    name = tag("dt", tag("strong", known.label), " ", tag("span", tag("code", known.name), " ", separated(marks, " ")))
    return tag("div", name, tag("dd", tag("p", known.help), note(_accepted(known))), id=known.name)


def _accepted(known: Input) -> Text:
    if isinstance(known, Number):
        words = Text("Admite {wanted}. Ejemplo: {example}.", "Takes {wanted}. Example: {example}.")
        return words.format(wanted=known.wanted, example=known.spelled(known.example))
    if isinstance(known, Choice):
        return joined(Text("Opciones:", "Options:"), joined(*known.options.values(), separator=" · "))
    return NO_TEXT
