vim9script
# Keeps the daemon's copy of each file buffer current, and routes its pushes.
# Text is sent only when an answer depends on it, so typing costs nothing.

import autoload './buffer.vim'
import autoload './client.vim'
import autoload './digest.vim'
import autoload './encoding.vim'
import autoload './filetype.vim'
import autoload './guide.vim'
import autoload './modeline.vim'
import autoload './options.vim'
import autoload './storage.vim'
import autoload './text.vim'

const CURSOR_DELAY_MS = 30
const OPEN_TIMEOUT_MS = 1000
const HEAD_LINES = 2000 # Enough to show a language and its indentation.
const NOT_ALL_SENT = -1

# The buffers that are open in the daemon, by number:
#   identity     the URI and the language that it was opened as
#   lines, tick  the text that the daemon holds, and b:changedtick when it was sent or NOT_ALL_SENT
#   digest       the digest last received, absent until one is
#   properties   the EditorConfig properties last received
#   follow       whether the daemon wants to know where the cursor is
var documents: dict<dict<any>>
var cursor_timer = 0

def Uri(buf: number): string
  return client.PathToUri(buffer.Path(buf))
enddef

# Of all the values, only EditorConfig's are of use here.
def OptionsQuery(identity: dict<any>): dict<any>
  return extendnew(identity, {section: 'editorconfig'})
enddef

def SendChange(buf: number, change: dict<any>)
  client.Notify('textDocument/didChange', {
    textDocument: {uri: documents[buf].identity.uri, version: getbufvar(buf, 'changedtick')},
    contentChanges: [change],
  })
enddef

# Sends the lines that differ from the daemon's.
def Sync(buf: number)
  final document = get(documents, buf, {})
  const tick = getbufvar(buf, 'changedtick')
  if empty(document) || document.tick == tick
    return
  endif

  var lines = getbufline(buf, 1, '$')
  var change = text.Difference(document.lines, lines)
  document.lines = lines
  document.tick = tick

  if !empty(change)
    SendChange(buf, change)
  endif
enddef

# The daemon checks such a file as it is in Vim. Any file may be one until it has answered.
def MayBeSettingsFile(buf: number): bool
  const offers = get(documents[buf], 'digest', {offers: ['settings']})->get('offers', [])
  return index(offers, 'settings') >= 0
enddef

# The first line can name the language.
def SyncFirstLine(buf: number)
  final document = documents[buf]
  const first = getbufline(buf, 1)
  const change = text.Difference(slice(document.lines, 0, 1), first)
  if !empty(change)
    document.lines[0] = first[0]
    SendChange(buf, change)
  endif
enddef

def SyncIfItMatters(buf: number)
  if MayBeSettingsFile(buf) || documents[buf].follow
    Sync(buf)
  else
    SyncFirstLine(buf)
  endif
enddef

# Tells the daemon that the buffer is open.
def Announce(buf: number)
  const is_whole = MayBeSettingsFile(buf) || getbufinfo(buf)[0].linecount <= HEAD_LINES

  final document = documents[buf]
  document.follow = false
  document.lines = getbufline(buf, 1, is_whole ? '$' : HEAD_LINES)
  document.tick = is_whole ? getbufvar(buf, 'changedtick') : NOT_ALL_SENT

  const content = {version: 0, text: text.Join(document.lines)}
  client.Notify('textDocument/didOpen', {textDocument: extendnew(document.identity, content)})
enddef

def ApplyOptions(buf: number)
  final document = documents[buf]
  if has_key(document, 'digest')
    guide.Resume()
    options.Apply(buf, digest.ToOptions(buf, document.digest, document.properties))
    guide.Note(buf, document.digest)
  endif
enddef

# Takes in a push, or the answer to `strata/options`.
def Receive(buf: number, answer: dict<any>)
  final document = documents[buf]
  document.digest = answer.options
  document.properties = get(answer, 'value', {})->get('editorconfig', {})

  storage.NoteRules(buf, document.digest)
  ApplyOptions(buf)
enddef

# Closes the buffer in the daemon, with its options as they would be without strata.
export def Close(buf: number)
  if has_key(documents, buf)
    guide.Resume()
    options.StepAside(buf)
    const uri = remove(documents, buf).identity.uri
    client.Notify('textDocument/didClose', {textDocument: {uri: uri}})
  endif
enddef

# Opens the buffer, or opens it anew if its name or language has changed.
# Its options are in place on return, unless the daemon is stuck.
export def Open(buf: number)
  if !buffer.IsServed(buf)
    Close(buf)
    options.Release(buf)
    return
  endif

  const identity = extendnew(filetype.Language(buf), {uri: Uri(buf)})
  if get(documents, buf, {identity: {}}).identity == identity
    SyncIfItMatters(buf)
    return
  endif

  Close(buf)
  modeline.Scan(buf)
  # Asked before the text is sent, so that the wait does not grow with the file.
  var answer = client.TryRequest('strata/options', OptionsQuery(identity), OPEN_TIMEOUT_MS)

  documents[buf] = {identity: identity, lines: [], tick: NOT_ALL_SENT, follow: false}
  if empty(answer)
    options.Await(buf)
  else
    Receive(buf, answer)
  endif
  Announce(buf)
enddef

# Has Vim read the file in its declared encoding.
export def BeforeRead(buf: number)
  var answer: dict<any> = {}
  if buffer.IsServed(buf)
    client.Start()
    # ASCII reads the same in any encoding, so Vim need not wait while the daemon starts.
    const is_ascii = !has_key(documents, buf) && encoding.IsShortAscii(buffer.Path(buf))
    setbufvar(buf, 'strata_is_ascii', is_ascii)
    if !is_ascii
      answer = client.TryRequest('strata/options', OptionsQuery({uri: Uri(buf)}), OPEN_TIMEOUT_MS)
    endif
  endif
  storage.BeforeRead(buf, get(answer, 'options', {}))
enddef

export def AfterRead(buf: number)
  # A buffer stays open only when Vim rereads a file that changed on disk.
  storage.AfterRead(buf, has_key(documents, buf))
  modeline.Scan(buf)
  Open(buf)

  if getbufvar(buf, 'strata_is_ascii', false)
    setbufvar(buf, 'strata_is_ascii', false)
    storage.NameAscii(buf, get(documents, buf, {})->get('digest', {}))
  endif
enddef

# Gives the buffer's options to a window that has just begun to show it.
export def Show(buf: number)
  Open(buf)
  if has_key(documents, buf)
    ApplyOptions(buf)
  endif
enddef

export def ChangeLanguage(buf: number)
  filetype.NoteWhoChose(buf)
  if has_key(documents, buf)
    Close(buf)
    Open(buf)
  endif
enddef

# The answer to `strata/options` as of now, for a save: a push may still be on its way.
# Without one, the last digest stands in. It is empty if the buffer is not served.
export def FreshAnswer(buf: number): dict<any>
  Open(buf)
  if !has_key(documents, buf)
    return {options: {}}
  endif

  var answer = client.TryRequest('strata/options', OptionsQuery(documents[buf].identity))
  if empty(answer)
    return {options: get(documents[buf], 'digest', {})}
  endif

  # Only pushes have the values at the cursor.
  if !documents[buf].follow
    Receive(buf, answer)
  endif
  return answer
enddef

# Names a buffer in a query. One that is no file gets the user's own settings.
export def Query(buf: number): dict<any>
  Sync(buf)
  return has_key(documents, buf) ? {uri: documents[buf].identity.uri} : {}
enddef

def IsFollowing(): bool
  return get(documents, bufnr(), {follow: false}).follow
enddef

def ReportCursor(_: number)
  if IsFollowing()
    client.Notify('strata/didMoveCursor', {uri: Query(bufnr()).uri, position: text.Cursor()})
  endif
enddef

# Reports the cursor once it has rested for a moment.
def FollowCursor()
  if IsFollowing()
    timer_stop(cursor_timer)
    cursor_timer = timer_start(CURSOR_DELAY_MS, ReportCursor)
  endif
enddef

def OnPush(push: dict<any>)
  if has_key(push, 'id') || !has_key(push, 'options')
    return # It is for an observer.
  endif

  for [key, document] in items(documents)
    const buf = str2nr(key)
    if document.identity.uri != push.uri
      continue
    endif

    if buffer.IsServed(buf)
      Receive(buf, push)
    else
      Open(buf)
    endif
  endfor
enddef

def OnFollowCursor(params: dict<any>)
  for document in values(documents)
    if document.identity.uri == params.uri
      document.follow = params.follow
    endif
  endfor

  # Few people's settings depend on the cursor, so the others' keys are spared this.
  augroup strata_cursor
    autocmd! CursorMoved,CursorMovedI * FollowCursor()
  augroup END
  FollowCursor()
enddef

def OnConnect(_: dict<any>)
  for buf in keys(documents)
    Announce(str2nr(buf))
  endfor
enddef

client.Listen('strata/didChange', OnPush)
client.Listen('strata/followCursor', OnFollowCursor)
client.Listen('connect', OnConnect)
