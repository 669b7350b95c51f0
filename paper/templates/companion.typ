#let accent = rgb("#0b4f7a")
#let margin = 2.25cm
#let horizontalrule = line(length: 100%, stroke: 0.4pt)
#let fitted(body) = layout(space => {
  let ratio = calc.min(1, space.width / measure(body).width)
  align(center, scale(ratio * 100%, reflow: true, box(width: measure(body).width, body)))
})

#let dense(body) = {
  set table(inset: (x: 4pt, y: 2pt))
  body
}
#let unbroken(body) = block(breakable: false, width: 100%, body)
// What cannot break floats, so that the text after it fills the page. At the bottom, it never precedes its heading.
#let floating(body) = place(bottom, float: true, clearance: 1.4em, unbroken(align(top, body)))
#let whole(body) = floating(dense(body))
// As tall as the formulas of a row. With one at the start of each cell, all share a baseline.
#let strut(body) = context {
  let depth = 100pt // more than any formula's, so that the rest is the height above the baseline
  box(width: 0pt, height: measure(body + box(height: depth, baseline: depth)).height - depth)
  sym.wj
}
// A formula stays on one line of its column, in smaller type if need be. One that is far too long may break.
#let snug(share, body) = context {
  let room = share * (page.width - 2 * margin) - 8pt
  let ratio = calc.min(1, room / measure(body).width)
  if ratio < 0.7 { body } else { box(text(size: ratio * 1em, body)) }
}
#let formulas(body) = {
  set table(inset: (x: 3pt, y: 1.7pt))
  show table: set text(size: 7.7pt)
  body
}
// Two columns of labels and then groups of three, with a gutter before each. It reaches into the margins.
#let wide(body) = floating({
  let gutter(column) = if calc.rem(column, 3) == 2 { 7pt } else { 2.5pt }
  set table(inset: (column, _) => (left: gutter(column), right: 2.5pt, y: 2pt))
  show table: set text(size: 7.5pt)
  show table: it => pad(x: -1cm, fitted(it))
  body
})
// Where little text follows, a figure that floated to the bottom would leave a gap above it.
#let in_place(body) = {
  show figure.where(kind: image): set figure(placement: none)
  body
}

#set document(title: [$title$], date: none)
#set page(paper: "a4", margin: (x: margin, y: 2.1cm), numbering: "1")
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.58em, spacing: 1.15em)
#set heading(numbering: (..level) => if level.pos().len() < 3 { numbering("1.1", ..level) })
#show heading: set text(fill: accent)
#show heading: set block(above: 1.5em, below: 0.8em)
#show link: set text(fill: accent)
#show raw: set text(font: "DejaVu Sans Mono")
#show raw.where(block: true): it => block(fill: luma(246), inset: 6pt, width: 100%, text(size: 7pt, it))

#set figure(numbering: none, gap: 0.8em)
#show figure.where(kind: image): set figure(placement: bottom)
#show figure: set block(above: 1.4em, below: 1.4em)
#show figure.caption: it => block(sticky: it.kind == table, width: 100%, align(left, text(size: 9.3pt, it.body)))
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.where(kind: table): set block(breakable: true)
#set table(inset: (x: 4pt, y: 3pt), stroke: (_, y) => if y == 0 { (top: 0.8pt) })
#set table.hline(stroke: 0.4pt)
#set table.cell(breakable: false)
#show table: set text(size: 8.6pt, hyphenate: false)
#show table: set par(justify: false)
#show table: it => block(stroke: (bottom: 0.8pt), inset: (bottom: 0.4pt), it)
#show table.cell.where(y: 0): set text(weight: "semibold")
// A fraction would otherwise touch the next line.
#show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")

#text(size: 19pt, weight: "semibold", fill: accent, hyphenate: false, par(justify: false)[$title$])

#text(size: 11.5pt, style: "italic")[$subtitle$]

$body$
