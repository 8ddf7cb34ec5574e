// Every word arrives as a string in JSON, which Typst never reads as markup.
#let data = json("proposal.json")
#let (navy, teal, amber, grey, rule, pale) = ("#1F3A5F", "#2A9D8F", "#E9A23B", "#667085", "#D9DEE5", "#F2F4F7").map(rgb)
#let verdicts = (("#FBE3E0", "#9B2C20"), ("#FDF1D8", "#7A5200"), ("#DDF2EE", "#14635A")).map(pair => pair.map(rgb))

#set document(title: data.title, author: data.installer)
#set text(lang: data.language, size: if data.is_tight { 10pt } else { 11pt }, number-type: "lining", hyphenate: false)
#set par(spacing: 0.85em, leading: 0.55em)
#set list(spacing: 0.6em, marker: text(teal, sym.bullet))
#set page(
  paper: "us-letter",
  margin: (x: 2.1cm, top: 1.9cm, bottom: 2.1cm),
  footer: context text(8.5pt, grey, grid(columns: (1fr, auto), gutter: 1em, data.footer, counter(page).display("1 / 1", both: true))),
)
#show heading: it => block(above: 1.5em, below: 0.8em, sticky: true, width: 100%, stroke: (bottom: 0.8pt + teal), inset: (bottom: 5pt), text(14pt, navy, it.body))

// A word that is wider than its place, such as a file's name, may break after any letter.
#show regex("\\S{32,}"): it => it.text.clusters().join(box())

// A minus sign stays with its amount.
#show "−$": box

#let answer(it) = {
  let (back, ink) = verdicts.at(it.grade)
  block(fill: back, width: 100%, inset: 12pt, radius: 4pt)[
    #text(16pt, ink, weight: "bold", it.title) #parbreak()
    #if it.doubts.len() > 0 { list(..it.doubts) }
    #it.words
  ]
}

#let tiles(it) = {
  let across = if not it.large and it.items.len() in (4, 7, 8) { 4 } else { calc.min(it.items.len(), 3) }
  let size(value) = if it.large and value.clusters().len() < 21 { 15pt } else { 11.5pt }
  block(above: 6pt, below: if it.large { 6pt } else { 1em }, breakable: false, grid(
    columns: (1fr,) * across,
    gutter: 6pt,
    inset: if it.large { 8pt } else { 6pt },
    fill: (x, y) => if y * across + x < it.items.len() { pale },
    align: bottom,
    ..it.items.map(((label, value)) => [#text(9pt, grey, label) \ #text(size(value), navy, weight: "bold", value)]),
  ))
}

#let rows(it) = block(breakable: it.rows.len() > 14, text(if data.is_tight { 8.5pt } else if it.is_prose or it.headings.len() > 5 { 9pt } else { 10pt }, table(
  columns: {
    let figures = it.headings.len() - 1
    let has_short_labels = it.rows.all(row => row.label.len() < 25 and row.detail == "")
    if it.is_prose { (auto, auto, 1fr) } else if has_short_labels { (auto,) + (1fr,) * figures } else { (1fr,) + (auto,) * figures }
  },
  align: (column, _) => horizon + if column == 0 or (it.is_prose and column == 2) { left } else { right },
  inset: (x: if it.headings.len() > 5 { 4pt } else { 7pt }, y: if it.is_prose or data.is_tight { 3.2pt } else { 4pt }),
  stroke: (_, _) => (bottom: 0.5pt + rule),
  fill: (_, row) => if row == 0 { navy } else if it.rows.at(row - 1).is_total { pale },
  // A heading breaks at a space, so that it does not widen a column of figures.
  table.header(..it.headings.enumerate().map(((column, words)) => text(white, weight: "bold", {
    if column > 0 and it.headings.len() > 5 and it.rows.any(row => row.detail != "") { words.replace(regex(" (?<last>\\S+)$"), found => "\n" + found.captures.first()) } else { words }
  }))),
  ..it.rows.map(row => (
    row.label + if row.detail != "" { linebreak() + text(8pt, grey, row.detail) },
    ..row.cells,
  ).map(cell => if row.is_total { strong(cell) } else { cell })).flatten(),
)))

#let chart(it) = block(breakable: false, width: 100%, above: 1.1em, {
  let colours = (rgb("#A9B4C2"), teal).slice(-it.series.len())
  let key((series, colour)) = [#h(1em) #box(width: 8pt, height: 8pt, fill: colour) #series.name]
  text(9.5pt, [#text(navy, weight: "bold", it.title) #h(1fr) #if it.series.len() > 1 { it.series.zip(colours).map(key).join() }])
  layout(size => {
    let (left, height) = (48pt, 102pt)
    let (low, high) = (it.ticks.first().first(), it.ticks.last().first())
    let level(value) = height * (high - value) / (high - low)
    let slot = (size.width - left) / it.labels.len()
    let bar = slot * 0.76 / it.series.len()
    block(width: 100%, height: height + 14pt, above: 10pt, {
      set text(8.5pt, grey)
      for (value, label) in it.ticks {
        place(dx: left, dy: level(value), line(length: size.width - left, stroke: 0.5pt + if value == 0 { grey } else { rule }))
        place(dy: level(value) - 3pt, box(width: left - 5pt, align(right, label)))
      }
      for (at, label) in it.labels.enumerate() {
        place(dx: left + (at + 0.5) * slot - 20pt, dy: height + 6pt, box(width: 40pt, align(center, label)))
        for (position, series) in it.series.enumerate() {
          let value = series.values.at(at)
          let colour = if value < 0 and it.series.len() == 1 { amber } else { colours.at(position) }
          place(dx: left + (at + 0.12) * slot + position * bar, dy: level(calc.max(value, 0)), rect(width: bar, height: calc.abs(level(value) - level(0)), fill: colour))
        }
      }
    })
  })
})

#let draw = (
  answer: answer,
  tiles: tiles,
  table: rows,
  chart: chart,
  heading: it => { if it.new_page { pagebreak(weak: true) }; heading(it.words) },
  paragraph: it => par(it.words),
  note: it => par(text(9.5pt, grey, it.words)),
  list: it => block(above: 1.1em, breakable: it.items.len() > 5, text(10pt, list(..it.items))),
)

// The largest size at which the title's widest word fits beside the installer's name.
#let title = layout(room => {
  let set_in(size, words) = text(size, navy, weight: "bold", words)
  let sizes = if data.title.clusters().len() > 45 { (15pt, 12pt) } else { (22pt, 18pt, 15pt, 12pt) }
  let fits(size) = data.title.split(" ").all(word => measure(set_in(size, word)).width <= room.width)
  set_in(sizes.filter(fits).at(0, default: 12pt), data.title)
})

#grid(
  columns: (1fr, auto),
  gutter: 1.5em,
  align: (left + bottom, right + bottom),
  [#text(grey, data.subtitle) #v(4pt) #title],
  box(width: if data.installer == "" and not data.has_logo { 0cm } else { 5.5cm }, {
    if data.has_logo { block(below: 6pt, image(read("logo", encoding: none), height: 1.5cm, fit: "contain", alt: data.installer)) }
    text(navy, weight: "bold", data.installer)
  }),
)
#v(6pt)
#for (it, next) in data.blocks.zip(data.blocks.slice(1) + ((:),)) {
  // A note stays with what it is about, and a table of remarks with the sentence that leads to it.
  let is_sticky = next.at("kind", default: "") == "note" or (it.kind == "paragraph" and next.at("is_prose", default: false))
  if is_sticky and not it.at("is_prose", default: false) { block(sticky: true, above: 0.85em, below: 0.85em, draw.at(it.kind)(it)) } else { draw.at(it.kind)(it) }
}
#context assert(data.is_tight or counter(page).final().first() <= 6, message: "too long")
