vim9script
# The line ends and the encoding in which a file is read and written.
# They are set only at a save, because setting them marks a buffer modified.

import autoload './buffer.vim'
import autoload './client.vim'
import autoload './encoding.vim'
import autoload './modeline.vim'

const FILE_FORMATS = {lf: 'unix', crlf: 'dos', cr: 'mac'}

# The two things that a user may choose by hand, under their names in the digest.
const ASPECTS = ['lineEnding', 'encoding']

var fileencodings_to_restore: list<string> # The user's value, while a read uses another.
var is_converting = false # Whether strata itself is setting the options.

def Current(buf: number, aspect: string): string
  if aspect == 'lineEnding'
    return getbufvar(buf, '&fileformat')
  endif
  return getbufvar(buf, '&fileencoding') .. (getbufvar(buf, '&bomb') ? ' with a mark' : '')
enddef

# What is known of a buffer's file. It is a buffer variable so that it outlasts :edit.
#   declared      the encoding that the last read was meant to use, or ''
#   is_misread    whether the bytes were not valid in it
#   had_text      whether the last read found any text
#   had_line_end  whether it found a line end
#   seen          each aspect's value after the last read or save
#   by_hand       the value that the user chose, for the aspects that have one
#   rules         the rule last known for each aspect
def State(buf: number): dict<any>
  if empty(getbufvar(buf, 'strata_storage'))
    setbufvar(buf, 'strata_storage', {
      declared: '',
      is_misread: false,
      had_text: false,
      had_line_end: false,
      seen: {},
      by_hand: {},
      rules: {},
    })
  endif
  return getbufvar(buf, 'strata_storage')
enddef

def NoteSeen(buf: number)
  final seen = State(buf).seen
  for aspect in ASPECTS
    seen[aspect] = Current(buf, aspect)
  endfor
enddef

# OptionSet is silent during startup and inside other autocommands, so values are compared too.
def NoteChanges(buf: number)
  final state = State(buf)
  for [aspect, seen] in items(state.seen)
    if seen != Current(buf, aspect)
      state.by_hand[aspect] = Current(buf, aspect)
    endif
  endfor
  NoteSeen(buf)
enddef

# Notes a :set in the current buffer, even to the value that the option had.
export def NoteOptionSet(option: string)
  if !is_converting && v:option_command != 'setglobal'
    const aspect = option == 'fileformat' ? 'lineEnding' : 'encoding'
    final by_hand = State(bufnr()).by_hand
    by_hand[aspect] = Current(bufnr(), aspect)
  endif
enddef

# A choice by hand lasts until its rule changes.
export def NoteRules(buf: number, digest: dict<any>)
  NoteChanges(buf)

  final state = State(buf)
  for aspect in ASPECTS
    const rule = get(digest, aspect, '')
    if get(state.rules, aspect, rule) != rule && has_key(state.by_hand, aspect)
      remove(state.by_hand, aspect)
    endif
    state.rules[aspect] = rule
  endfor
enddef

# Whether the :edit or :write in progress has ++ff or ++enc.
def IsForcedByCommand(aspect: string): bool
  return stridx(v:cmdarg, aspect == 'lineEnding' ? '++ff=' : '++enc=') >= 0
enddef

def IsUsersChoice(buf: number, aspect: string): bool
  return get(State(buf).by_hand, aspect, 'none') == Current(buf, aspect)
    || IsForcedByCommand(aspect)
    || modeline.Sets(buf, aspect == 'lineEnding' ? 'fileformat' : 'fileencoding')
    || (aspect == 'encoding' && modeline.Sets(buf, 'bomb'))
enddef

def RestoreFileEncodings()
  if !empty(fileencodings_to_restore)
    &fileencodings = remove(fileencodings_to_restore, 0)
  endif
enddef

# By Vim's name for it, or '' if there is none.
def DeclaredEncoding(digest: dict<any>): string
  return encoding.VimName(get(digest, 'encoding', get(digest, 'defaultEncoding', '')))
enddef

# Puts the declared encoding ahead of Vim's guesses, for the read that is about to happen.
export def BeforeRead(buf: number, digest: dict<any>)
  RestoreFileEncodings()
  if IsForcedByCommand('encoding')
    return
  endif

  final state = State(buf)
  const path = buffer.Path(buf)
  state.declared = DeclaredEncoding(digest)
  if state.declared == '' || !filereadable(path) || !encoding.MayRead(path, state.declared)
    return
  endif

  fileencodings_to_restore = [&fileencodings]
  &fileencodings = $'ucs-bom,{state.declared},{&fileencodings}'
  # A read that fails has no BufReadPost.
  timer_start(0, (_) => RestoreFileEncodings())
enddef

# The file on disk may not tell later: it can be compressed, or the buffer can get a new name.
def NoteWhatWasRead(buf: number)
  final state = State(buf)
  state.had_text = getfsize(buffer.Path(buf)) > 0
  # A compressed file is still binary here, unless Vim's own handler ran first.
  state.had_line_end = state.had_text
    && (len(getbufline(buf, 1, 2)) > 1 || getbufvar(buf, '&eol') || getbufvar(buf, '&binary'))
enddef

# On a `reload` of a file that changed on disk, Vim itself passes ++ff and ++enc.
export def AfterRead(buf: number, reload: bool)
  RestoreFileEncodings()
  NoteSeen(buf)
  NoteWhatWasRead(buf)
  if reload
    return
  endif

  final state = State(buf)
  for aspect in ASPECTS
    if IsForcedByCommand(aspect)
      state.by_hand[aspect] = Current(buf, aspect)
    endif
  endfor

  state.is_misread = state.declared != ''
    && state.declared != (getbufvar(buf, '&fileencoding') ?? &encoding)
    && !getbufvar(buf, '&binary')
    && !getbufvar(buf, '&bomb')
    && !IsForcedByCommand('encoding')
    && filereadable(buffer.Path(buf))
    && !encoding.IsAscii(buffer.Path(buf))
  if state.is_misread
    const name = bufname(buf)->fnamemodify(':t')
    client.Warn($'{name} is not valid {state.declared}; read as Vim guessed, and never converted')
  endif
enddef

# Gives ASCII text that was just read the encoding that BeforeRead() would have.
export def NameAscii(buf: number, digest: dict<any>)
  if IsForcedByCommand('encoding')
    return
  endif

  final state = State(buf)
  state.declared = DeclaredEncoding(digest)
  if index(['', getbufvar(buf, '&fileencoding')], state.declared) >= 0
      || getbufvar(buf, '&binary')
      || modeline.Sets(buf, 'fileencoding')
      || !encoding.MayRead(buffer.Path(buf), state.declared)
    return
  endif

  const was = {modifiable: getbufvar(buf, '&modifiable'), modified: getbufvar(buf, '&modified')}
  noautocmd setbufvar(buf, '&modifiable', 1)
  noautocmd setbufvar(buf, '&fileencoding', state.declared)
  noautocmd setbufvar(buf, '&modified', was.modified)
  noautocmd setbufvar(buf, '&modifiable', was.modifiable)
  NoteSeen(buf)
enddef

# Whether all of the current buffer's text is new. `path` is the file about to be written.
export def IsNewFile(path: string): bool
  return !State(bufnr()).had_text && getfsize(path) <= 0
enddef

# Whether the file has a line end, which a default must then leave alone.
def HasLineEnd(path: string): bool
  if State(bufnr()).had_line_end
    return true
  elseif !filereadable(path) || getfsize(path) <= 0
    return false
  endif

  const lines = readfile(path, 'b', 2)
  return len(lines) > 1 || stridx(lines[0], "\r") >= 0
enddef

# A file of mixed line ends was read with its CRs as text.
def RemoveCarriageReturns()
  const last_ended_line = &endofline || &fixendofline ? line('$') : line('$') - 1
  for number in range(1, last_ended_line)
    const line = getline(number)
    if strpart(line, len(line) - 1) == "\r"
      keepjumps setline(number, strpart(line, 0, len(line) - 1))
    endif
  endfor
enddef

def SetFileFormat(path: string, digest: dict<any>)
  var name = get(digest, 'lineEnding', '')
  if name == '' && has_key(digest, 'defaultLineEnding') && !HasLineEnd(path)
    name = digest.defaultLineEnding
  endif

  const format = get(FILE_FORMATS, name, &fileformat)
  if format == &fileformat
    return
  endif

  if &fileformat == 'unix'
    RemoveCarriageReturns()
  endif
  &l:fileformat = format
enddef

# Whether the buffer's text is what its file means, and not one guess among many.
def IsReadingCertain(path: string): bool
  const state = State(bufnr())
  if &bomb
    return true
  elseif state.is_misread
    return false
  endif
  return index(['', 'utf-8', state.declared], &fileencoding) >= 0 || encoding.IsAscii(path)
enddef

# `name` is the daemon's.
def UseEncoding(name: string)
  final state = State(bufnr())
  const wanted = encoding.VimName(name)

  if !encoding.CanHoldBuffer(wanted)
    if &fileencoding == wanted
      &l:fileencoding = 'utf-8'
    endif
    client.Warn($'{wanted} cannot hold this text; not converted to it')
    return
  endif

  # UTF-16 that came without a byte-order mark is UTF-16 all the same.
  if wanted !~ '^utf-16' || wanted != &fileencoding || IsNewFile(expand('%:p'))
    &l:bomb = encoding.HasMark(name)
  endif
  &l:fileencoding = wanted
  state.declared = wanted
enddef

def SetEncoding(path: string, digest: dict<any>)
  const name = get(digest, 'encoding', get(digest, 'defaultEncoding', ''))
  const wanted = encoding.VimName(name)
  if wanted == ''
    return
  endif

  if IsNewFile(path)
    # An empty file stays empty, without a byte-order mark.
    if line('$') > 1 || getline(1) != ''
      UseEncoding(name)
    endif
  elseif has_key(digest, 'encoding')
    if IsReadingCertain(path)
      UseEncoding(name)
    endif
  elseif &fileencoding == wanted && !encoding.CanHoldBuffer(wanted) && encoding.IsAscii(path)
    # Without the default, the file would have been UTF-8, which holds any text.
    UseEncoding(name)
  endif
enddef

# Sets the current buffer's line ends and encoding, just before it is written to `path`.
export def Convert(path: string, digest: dict<any>)
  const buf = bufnr()
  NoteRules(buf, digest)

  is_converting = true
  try
    if !IsUsersChoice(buf, 'lineEnding')
      SetFileFormat(path, digest)
    endif
    if !IsUsersChoice(buf, 'encoding')
      SetEncoding(path, digest)
    endif
  finally
    is_converting = false
  endtry
  NoteSeen(buf)
enddef
