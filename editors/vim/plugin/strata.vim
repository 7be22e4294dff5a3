" Wires strata to Vim's events and defines its commands.
" Neovim has a plugin of its own, and may share this 'runtimepath'.
if has('nvim') || exists('g:loaded_strata')
  finish
endif
if !has('vim9script') || !has('job') || !has('timers') || exists(':echowindow') != 2
  echomsg 'strata: the plugin needs Vim 9 with +job, +timers and :echowindow'
  finish
endif
vim9script

g:loaded_strata = true

import autoload '../autoload/strata/commands.vim'
import autoload '../autoload/strata/document.vim'
import autoload '../autoload/strata/guide.vim'
import autoload '../autoload/strata/options.vim'
import autoload '../autoload/strata/save.vim'
import autoload '../autoload/strata/snippet.vim'
import autoload '../autoload/strata/storage.vim'
import autoload '../autoload/strata/trust.vim'

def EventBuffer(): number
  return str2nr(expand('<abuf>'))
enddef

# Handlers run in the order defined, and strata's must follow the file type plugins.
def HandleFileTypeLast()
  autocmd! strata FileType * document.ChangeLanguage(EventBuffer())
enddef

augroup strata
  autocmd!
  autocmd BufReadPre,BufNewFile * HandleFileTypeLast()
  autocmd BufReadPre * document.BeforeRead(EventBuffer())
  autocmd BufReadPost,BufNewFile * document.AfterRead(EventBuffer())
  autocmd BufFilePost,BufWritePost * document.Open(EventBuffer())
  autocmd BufWinEnter * document.Show(EventBuffer())
  autocmd BufUnload * document.Close(EventBuffer())
  autocmd BufWipeout * options.Release(EventBuffer())
  autocmd ModeChanged,BufEnter * guide.FollowMode()
  autocmd OptionSet fileformat,fileencoding,bomb storage.NoteOptionSet(expand('<amatch>'))
  autocmd BufWritePre * save.Prepare(expand('<afile>:p'))
augroup END
HandleFileTypeLast()

command -nargs=1 -complete=customlist,commands.Complete StrataExplain
  \ commands.Run(commands.Explain, <q-args>)
command -nargs=+ -bang -complete=customlist,commands.Complete StrataSet
  \ commands.Run(function(commands.Set, [<q-bang> == '!']), <q-args>)
command -nargs=? -complete=file StrataProject commands.Run(commands.Project, <q-args>)
command -nargs=0 StrataScope commands.Run(commands.Scope, '')
command -nargs=0 StrataTrust commands.Run(trust.Grant, '')

inoremap <Plug>(strata-snippet) <ScriptCmd>commands.Run(snippet.Expand, '')<CR>

# A plugin manager may load this after files were read.
for buffer in getbufinfo({bufloaded: true})
  document.Open(buffer.bufnr)
endfor
