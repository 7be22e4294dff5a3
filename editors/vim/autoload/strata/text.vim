vim9script
# Converts between a buffer's lines and LSP's text, positions and edits.

# Every line ends in LF, whatever the file has: options deal with line ends.
export def Join(lines: list<string>): string
  # LSP takes a lone CR for a line end, and a NUL is held as LF. Stand-ins keep positions true.
  const unsendable = "\n\\|\r\\ze."
  var sendable = lines
  const all = join(lines, '')
  if stridx(all, "\n") >= 0 || stridx(all, "\r") >= 0
    sendable = mapnew(lines, (_, line) => substitute(line, unsendable, '?', 'g'))
  endif
  return join(sendable + [''], "\n")
enddef

# Returns the one LSP change that turns `old` into `new`, or {} if they are the same.
export def Difference(old: list<string>, new: list<string>): dict<any>
  var first = 0
  var old_end = len(old)
  var new_end = len(new)
  while first < old_end && first < new_end && old[first] == new[first]
    first += 1
  endwhile
  while first < old_end && first < new_end && old[old_end - 1] == new[new_end - 1]
    old_end -= 1
    new_end -= 1
  endwhile

  if first == old_end && first == new_end
    return {}
  endif
  return {
    range: {start: {line: first, character: 0}, end: {line: old_end, character: 0}},
    text: Join(slice(new, first, new_end)),
  }
enddef

export def Cursor(): dict<number>
  const before_cursor = strpart(getline('.'), 0, col('.') - 1)
  return {line: line('.') - 1, character: strchars(before_cursor)}
enddef

# Makes the next edit a part of the user's last change, so that `u` takes back both.
def JoinUndo()
  silent! undojoin
enddef

# Sets the lines of the current buffer that differ between `old` and `new`, a run at a time.
def SetChangedLines(old: list<string>, new: list<string>)
  var index = 0
  const count = len(old)
  var is_joined = false
  while index < count
    const first = index
    while index < count && old[index] != new[index]
      index += 1
    endwhile

    if index > first
      if !is_joined
        JoinUndo()
        is_joined = true
      endif
      keepjumps setline(first + 1, new[first : index - 1])
    endif
    index += 1
  endwhile
enddef

# Makes the edits of a save in the current buffer. The daemon's copy always ends in a line end, so
# each edit deletes part of one line, or else the last lines.
export def ApplyEdits(edits: list<dict<any>>)
  const old = getline(1, '$')
  var new = copy(old)
  var last_lines: dict<any>
  for edit in edits
    const start: dict<number> = edit.range.start
    const end: dict<number> = edit.range.end
    if start.line == end.line
      const line = old[start.line]
      new[start.line] = strcharpart(line, 0, start.character) .. strcharpart(line, end.character)
    else
      last_lines = edit.range
    endif
  endfor

  SetChangedLines(old, new)
  if !empty(last_lines)
    JoinUndo()
    silent keepjumps deletebufline('%', last_lines.start.line + 1, last_lines.end.line)
  endif
enddef

# A search of the buffer for a pattern takes three times as long.
export def HasBlanksAtLineEnd(lines: list<string>): bool
  const whole = join(lines, "\n") .. "\n"
  for ending in [" \n", "\t\n", " \r\n", "\t\r\n"]
    if stridx(whole, ending) >= 0
      return true
    endif
  endfor
  return false
enddef

# Trims the current buffer, which holds `lines`, but for line `spared`.
# :substitute would replace the user's last substitution, which :& and ~ repeat.
export def TrimLines(lines: list<string>, spared: number)
  var trimmed: list<string>
  if stridx(join(lines, ''), "\r") < 0
    trimmed = mapnew(lines, (_, line) => trim(line, " \t", 2))
  else
    # A file of mixed line ends has its CRs as text.
    trimmed = mapnew(lines, (_, line) => substitute(line, '\%#=1[ \t]\+\ze\r\=$', '', ''))
  endif

  if spared > 0
    trimmed[spared - 1] = lines[spared - 1]
  endif
  SetChangedLines(lines, trimmed)
enddef
