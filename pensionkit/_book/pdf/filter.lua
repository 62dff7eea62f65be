-- An element with data-call="f(...)" becomes the content of that function of book.typ.
-- Other wrappers go, since a title cannot hold on to what follows from inside one.
local function unwrap(element, raw)
  local call = element.attributes.call
  if call then
    element.content:insert(1, raw("typst", "#" .. call .. "["))
    element.content:insert(raw("typst", "];"))
  end
  return element.content
end

-- Pandoc's own mark for TeX in HTML is a script, which ends any bold type or link.
local function formula(element)
  local given = element.attributes
  if given.tex then return pandoc.Math(given.math, given.tex) end
end

local LINE, PADDING = 104, 2 -- in characters of a table's type

local function longest(text, pattern)
  local most = 0
  for part in text:gmatch(pattern) do most = math.max(most, utf8.len(part)) end
  return most + PADDING
end

-- Share out a wide table's width as a browser does. Typst would give equal shares, and
-- let a long word run into the next column.
local function share_width(element)
  local texts, least, most, sum_least, sum_most = {}, {}, {}, 0, 0
  local plain = {
    LineBreak = function() return pandoc.Str("\n") end,
    Math = function(tex) return pandoc.Str((tex.text:gsub("\\%a+", "x"):gsub("[{}]", ""))) end,
  }
  for _, row in ipairs(element.head.rows .. element.bodies[1].body) do
    for k, cell in ipairs(row.cells) do
      texts[k] = (texts[k] or "") .. "\n" .. pandoc.utils.stringify(cell.contents:walk(plain))
    end
  end
  for k, text in ipairs(texts) do
    least[k], most[k] = longest(text, "[^ \n]+"), longest(text, "[^\n]+")
    sum_least, sum_most = sum_least + least[k], sum_most + most[k]
  end
  local room = math.max(LINE, sum_least)
  local share = (room - sum_least) / math.max(sum_most - sum_least, 1)
  for k, column in ipairs(element.colspecs) do
    column[2] = sum_most > LINE and (least[k] + share * (most[k] - least[k])) / room or nil
  end
  return element
end

return {
  { Span = formula },
  { Table = share_width },
  {
    Div = function(element) return unwrap(element, pandoc.RawBlock) end,
    Span = function(element) return unwrap(element, pandoc.RawInline) end,
  },
}
