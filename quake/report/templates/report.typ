// Every string comes from report.json, and is shown as it is.
#let report = json("report.json")
#let ink(colour, grey) = if report.monochrome { luma(grey) } else { rgb(colour) }
#let main = ink("#0072b2", 0)
#let levels = (
  calm: (main, ink("#e9f2f8", 246)),
  warning: (ink("#b07a00", 85), ink("#fdf4dc", 238)),
  alarm: (ink("#b84a00", 0), ink("#fbe9dc", 221)),
)
#let small(body) = text(7.5pt, luma(80), body)
#let running-title = {
  let letters = report.title.replace("\n", " ").clusters()
  letters.slice(0, calc.min(letters.len(), 50)).join() + if letters.len() > 50 { "…" }
}

#set document(title: report.title, date: none)
#set text(font: report.fonts, size: 8.5pt, lang: "en", ligatures: false)
#set page(
  paper: "a4",
  margin: (x: 16mm, top: 16mm, bottom: 20mm),
  footer: context small[#running-title · #report.program #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#show raw: set text(font: ("DejaVu Sans Mono", ..report.fonts), size: 7pt)
#show heading: it => block(
  width: 100%, above: 20pt, below: 9pt, inset: (bottom: 4pt), stroke: (bottom: 0.5pt + luma(130)), sticky: true,
  text(11.5pt, it.body),
)
#let label-above(body) = block(above: 12pt, below: 5pt, sticky: true, text(8pt, strong(body)))

#let notice(it) = {
  let (edge, tint) = levels.at(it.level)
  block(width: 100%, fill: tint, stroke: (left: 3pt + edge), inset: 7pt, spacing: 7pt, {
    strong(it.title)
    if it.lines.len() > 0 { text(8pt, list(..it.lines)) }
  })
}

#let data-table(it) = block(breakable: it.rows.len() >= 16, above: 12pt, below: 12pt, {
  label-above[Table #it.number. #it.title]
  block(spacing: 5pt, text(it.size * 1pt, table(
    columns: it.widths.map(width => width * 1fr),
    inset: (x, y) => {
      let after-number = x > 0 and it.numeric.at(x - 1) and not it.numeric.at(x)
      (left: if after-number { 1.1em } else { 0.4em }, right: 0.3em, y: 0.42em)
    },
    align: (x, y) => (if it.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    stroke: (x, y) => if y == 0 { (y: 0.5pt) } else { (bottom: 0.3pt + luma(215)) },
    fill: (x, y) => if y > 0 and it.alarms.at(y - 1, default: false) { levels.alarm.at(1) },
    table.header(..it.header.map(strong)),
    table.hline(stroke: 0.5pt),
    ..it.rows.flatten().map(cell => table.cell(breakable: false, cell)),
  )))
  if it.note != "" { small(it.note) }
})

#let figures(row) = {
  let shrink = calc.min(1, (7 - 0.1 * (row.len() - 1)) / row.map(it => it.inches).sum())
  block(breakable: false, width: 100%, spacing: 13pt, align(center, grid(
    columns: row.map(it => it.inches * shrink * 1in),
    column-gutter: 0.1in,
    ..row.map(it => {
      block(below: 4pt, image(str(it.number) + ".svg", width: 100%, alt: it.caption))
      small[*Figure #it.number.* #it.caption]
    }),
  )))
}

// A second font may have no bold, and a title should not mix two weights.
#block(below: 9pt, text(17pt, weight: if report.fonts.len() > 1 { "regular" } else { "bold" }, report.title))
#text(9.5pt, luma(80), report.subtitle)

#for it in report.blocks {
  if it.type == "heading" {
    heading[#text(main, str(it.number))#h(0.6em) #it.text]
  } else if it.type == "paragraph" {
    par(it.text)
  } else if it.type == "notice" {
    notice(it)
  } else if it.type == "table" {
    data-table(it)
  } else if it.type == "picture" {
    figures(it.figures)
  } else if it.type == "listing" {
    label-above(it.title)
    block(width: 100%, fill: luma(245), inset: 7pt, above: 5pt, raw(it.text, block: true))
  }
}
