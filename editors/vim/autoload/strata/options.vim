vim9script
# Turns the daemon's digest into a fixed list of options, and gives them back.

import autoload './client.vim'

const BUFFER_OPTIONS = ['expandtab', 'shiftwidth', 'softtabstop', 'tabstop', 'textwidth', 'fixendofline']
const WINDOW_OPTIONS = ['colorcolumn', 'wrap']
const UNDO = 'call strata#options#Release(bufnr())'

# For each buffer and option that strata has set: the value before ("own"), and the value "given".
var held: dict<dict<dict<any>>>

def Translate(digest: dict<any>): dict<any>
  final wanted: dict<any> = {}
  const style = get(digest, 'indentStyle', '')
  if style != ''
    wanted.expandtab = style == 'space'
  endif
  if has_key(digest, 'indentSize') || style == 'tab'
    wanted.shiftwidth = get(digest, 'indentSize', 0)
    wanted.softtabstop = -1
  endif
  if has_key(digest, 'tabWidth')
    wanted.tabstop = digest.tabWidth
  elseif has_key(digest, 'indentSize') && style != 'space'
    wanted.tabstop = digest.indentSize
  endif
  if has_key(digest, 'lineLength')
    wanted.textwidth = digest.lineLength
  endif
  if has_key(digest, 'finalNewline')
    wanted.fixendofline = digest.finalNewline
  endif
  if has_key(digest, 'rulers')
    wanted.colorcolumn = join(digest.rulers, ',')
  endif
  if has_key(digest, 'wrap')
    wanted.wrap = digest.wrap != 'none'
  endif
  # Vim reports a toggle as a number, and Vim9 script will not compare that with a bool.
  return wanted->map((_, value) => type(value) == v:t_bool ? (value ? 1 : 0) : value)
enddef

# `win` is 0 for an option of the buffer.
def Read(buf: number, win: number, name: string): any
  const [tab, nr] = win_id2tabwin(win)
  const value = win == 0 ? getbufvar(buf, '&' .. name) : gettabwinvar(tab, nr, '&' .. name)
  return type(value) == v:t_bool ? (value ? 1 : 0) : value
enddef

def Write(buf: number, win: number, name: string, value: any)
  if win == 0
    setbufvar(buf, '&' .. name, value)
  else
    const [tab, nr] = win_id2tabwin(win)
    settabwinvar(tab, nr, '&' .. name, value)
  endif
enddef

# With `force`, also sets a value that was given before.
def Update(buf: number, windows: list<number>, name: string, wanted: dict<any>, force: bool)
  if empty(windows)
    return
  endif
  final records = held[buf]
  if has_key(wanted, name)
    if !has_key(records, name)
      records[name] = {own: Read(buf, windows[0], name)}
    elseif records[name].given == wanted[name] && !force
      return
    endif
    records[name].given = wanted[name]
    for win in windows
      try
        Write(buf, win, name, wanted[name])
      catch /^Vim.*:E/
        client.Warn($"'{name}' cannot be {wanted[name]}")
        Write(buf, win, name, records[name].own)
      endtry
    endfor
  elseif has_key(records, name)
    const record = remove(records, name)
    for win in windows
      if Read(buf, win, name) == record.given # Else the user has set it since.
        Write(buf, win, name, record.own)
      endif
    endfor
  endif
enddef

# A `new_window` may have brought values of its own.
export def Apply(buf: number, digest: dict<any>, new_window: bool = false)
  const wanted = Translate(digest)
  held[buf] = get(held, buf, {})
  for name in BUFFER_OPTIONS
    Update(buf, [0], name, wanted, false)
  endfor
  for name in WINDOW_OPTIONS
    Update(buf, win_findbuf(buf), name, wanted, new_window)
  endfor
  if empty(held[buf])
    remove(held, buf)
    return
  endif
  # Step aside before the next file type's plugin runs, so that its values are seen as the editor's own.
  const undo = getbufvar(buf, 'undo_ftplugin')
  if stridx(undo, UNDO) < 0
    setbufvar(buf, 'undo_ftplugin', undo == '' ? UNDO : $'{UNDO} | {undo}')
  endif
enddef

# Restores the editor's own values.
export def Release(buf: number)
  Apply(buf, {})
enddef
