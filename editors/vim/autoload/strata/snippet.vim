vim9script
# Expands the snippet whose prefix is before the cursor, in Insert mode.

import autoload './client.vim'
import autoload './document.vim'

const KIND_SNIPPET = 15

# Of the snippets whose whole prefix is typed, the one with the longest.
def Find(before: string): dict<any>
  const file = document.Query(bufnr())
  var best: dict<any> = {label: ''}
  var items: any = empty(file) ? [] : client.Request('textDocument/completion',
    {textDocument: file, position: document.Cursor()})
  for item in items ?? []
    if get(item, 'kind', 0) == KIND_SNIPPET && len(item.label) > len(best.label)
        && strcharpart(before, item.textEdit.range.start.character) == item.label
      best = item
    endif
  endfor
  if best.label == ''
    throw 'strata: no snippet has this prefix here'
  endif
  return best
enddef

export def Expand(_: string)
  const [row, text] = [line('.'), getline('.')]
  const [before, after] = [strpart(text, 0, col('.') - 1), strpart(text, col('.') - 1)]
  const edit = Find(before).textEdit
  const head = strcharpart(before, 0, edit.range.start.character)
  const step = &expandtab ? repeat(' ', shiftwidth()) : "\t"
  var lines = split(edit.newText, "\r\\=\n", true)->map((index, body) =>
    (index == 0 ? head : body == '' ? '' : matchstr(head, '^\s*'))
      .. substitute(body, '^\t\+', (tabs) => repeat(step, len(tabs[0])), ''))
  const column = len(lines[-1]) + 1
  lines[-1] ..= after
  setline(row, lines[0])
  append(row, lines[1 :])
  cursor(row + len(lines) - 1, column)
enddef
