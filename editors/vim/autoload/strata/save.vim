vim9script
# What happens just before the current buffer is written.

import autoload './client.vim'
import autoload './document.vim'
import autoload './storage.vim'
import autoload './text.vim'

# The events at which people have Vim save by itself.
const AUTOMATIC_EVENTS =
  '\C\<\%(CursorHold\|TextChanged\|InsertLeave\|FocusLost\|BufLeave\|WinLeave\)\a* '

# Whether the write comes from Insert mode, a timer or such an event.
def IsWhileTyping(): bool
  return mode(true) =~# '^\%([iR]\|ni\)'
    || state('c') != ''
    || expand('<stack>') =~ AUTOMATIC_EVENTS
enddef

# An edit now would end the chance to redo, and the next `u` would only take back that edit.
def IsInTheMiddleOfUndoing(): bool
  const history = undotree()
  return history.seq_cur < history.seq_last
enddef

def MayRemoveLastLines(digest: dict<any>): bool
  return getline('$') =~ '^\r\=$'
    && (get(digest, 'finalNewline', false) || get(digest, 'trimFinalNewlines', false))
enddef

def ApplyDaemonsEdits()
  final params = document.Query(bufnr())
  if IsWhileTyping()
    params.cursors = [text.Cursor()]
  endif

  var edits: any
  try
    edits = client.Request('strata/saveEdits', params)
  catch /^strata: /
    client.Warn('no answer from the daemon; saved with white space as it was')
    return
  endtry

  text.ApplyEdits(edits)
enddef

# The text travels to the daemon only if there may be something that only it can decide.
def FixWhitespace(answer: dict<any>)
  if IsWhileTyping() && IsInTheMiddleOfUndoing()
    return
  endif

  const lines = get(answer.options, 'trimTrailingWhitespace', false) ? getline(1, '$') : []
  var may_trim = text.HasBlanksAtLineEnd(lines)
  if may_trim && get(answer, 'trimsEveryLine', false)
    text.TrimLines(lines, IsWhileTyping() ? line('.') : 0)
    may_trim = false
  endif

  if may_trim || MayRemoveLastLines(answer.options)
    ApplyDaemonsEdits()
  endif
enddef

# Fixes white space, line ends and encoding. `path` is the file about to be written.
export def Prepare(path: string)
  if path != expand('%:p') || !&modifiable
    return
  endif

  final answer = document.FreshAnswer(bufnr())
  final digest: dict<any> = answer.options
  if empty(digest)
    return
  endif
  if search('\%x00', 'cnw') > 0
    return # With NULs it is not text, or was read in the wrong encoding.
  endif

  FixWhitespace(answer)
  if !get(digest, 'finalNewline', true) && storage.IsNewFile(path) && !&fixendofline
    &l:endofline = false # It starts out on in a new file.
  endif
  storage.Convert(path, digest)
enddef
