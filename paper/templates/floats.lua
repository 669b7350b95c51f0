-- Numbers figures and tables alike in both formats, and resolves @fig:name and @tbl:name.
-- Tables are C1, C2, … because the text also speaks of the papers' own Table 1, 2, ….

local names, figures, tables = {}, 0, 0

local function headed(caption, name)
  if #caption.long == 0 then return end
  local first = caption.long[1].content
  first:insert(1, pandoc.Space())
  first:insert(1, pandoc.Strong(name .. "."))
end

-- Hands blocks to a function of the Typst template.
local function within(name, blocks)
  if FORMAT ~= "typst" then return blocks end
  table.insert(blocks, 1, pandoc.RawBlock("typst", "#" .. name .. "(["))
  table.insert(blocks, pandoc.RawBlock("typst", "])"))
  return blocks
end

local function figure(element)
  figures = figures + 1
  names[element.identifier] = "Figure\u{a0}" .. figures
  headed(element.caption, names[element.identifier])
  return element
end

local function lay_out(tbl, attributes)
  local widths, total = {}, 0
  for width in attributes.widths:gmatch("%S+") do
    widths[#widths + 1] = tonumber(width)
    total = total + width
  end
  for column, spec in ipairs(tbl.colspecs) do
    tbl.colspecs[column] = { spec[1], widths[column] and widths[column] / total or nil }
  end
  local group = tonumber(attributes.group)
  for index, row in ipairs(group > 0 and tbl.bodies[1] and tbl.bodies[1].body or {}) do
    if (index - 1) // group % 2 == 1 then
      row.attr = { class = "shaded" }
      for _, cell in ipairs(FORMAT == "typst" and row.cells or {}) do
        cell.attr = { ["typst:fill"] = "luma(244)" }
      end
    end
  end
end

-- Hands each formula to the template's `snug`, with its column's share of the width.
local function keep_formulas_whole(tbl, full_size_column)
  for _, row in ipairs(tbl.bodies[1] and tbl.bodies[1].body or {}) do
    for column, cell in ipairs(row.cells) do
      local function snug(math)
        local source = pandoc.write(pandoc.Pandoc(pandoc.Plain(math)), "typst"):match("^%$(.*)%$%s*$")
        if column == full_size_column then source = "display(" .. source .. ")" end
        local share = tbl.colspecs[column][2] or 1
        return pandoc.RawInline("typst", "#snug(" .. share .. ", $" .. source .. "$);")
      end
      cell.contents = cell.contents:walk({ Math = snug })
    end
  end
end

local function level(row)
  local formulas = pandoc.Inlines({})
  local function collect(inline) formulas:insert(inline) end
  for _, cell in ipairs(row.cells) do
    cell.contents:walk({ Math = collect, RawInline = collect })
  end
  for _, cell in ipairs(#formulas > 0 and row.cells or {}) do
    local first = cell.contents[1]
    if first and first.t == "Plain" then
      local open, close = pandoc.RawInline("typst", "#strut["), pandoc.RawInline("typst", "];")
      first.content = pandoc.Inlines({ open }) .. formulas .. { close } .. first.content
    end
  end
end

local function table_div(div)
  if not div.classes:includes("table") then return end
  local tbl = div.content[1]
  lay_out(tbl, div.attributes)
  local look = div.attributes.look
  div.attributes = {}
  if look ~= "" then div.classes:insert(look) end
  if #tbl.caption.long > 0 then
    tables = tables + 1
    names[div.identifier] = "Table\u{a0}C" .. tables
    headed(tbl.caption, names[div.identifier])
  end
  if FORMAT == "typst" and look ~= "" then keep_formulas_whole(tbl, look == "formulas" and 2) end
  for _, rows in ipairs(FORMAT == "typst" and { tbl.head.rows, tbl.bodies[1] and tbl.bodies[1].body } or {}) do
    rows:map(level)
  end
  div.content[1] = tbl
  local blocks = look == "" and { div } or within(look, { div })
  local short = not tbl.bodies[1] or #tbl.bodies[1].body <= 14
  return short and look ~= "wide" and look ~= "whole" and within("unbroken", blocks) or blocks
end

local function reference(cite)
  local id = cite.citations[1].id
  if not (id:match("^fig:") or id:match("^tbl:")) then return end
  return pandoc.Link(assert(names[id], "nothing has the label " .. id), "#" .. id)
end

-- On paper a formula cannot scroll, so the template's `fitted` shrinks one that is too wide.
local function fitted(math)
  if FORMAT ~= "typst" or math.mathtype ~= "DisplayMath" then return end
  return { pandoc.RawInline("typst", "#fitted["), math, pandoc.RawInline("typst", "]") }
end

-- A displayed formula stays on the page of its sentence.
local function paragraph(para)
  if para.content:find_if(function(inline) return inline.mathtype == "DisplayMath" end) then
    return within("unbroken", { para })
  end
end

return { { Figure = figure, Div = table_div, Para = paragraph }, { Cite = reference, Math = fitted } }
