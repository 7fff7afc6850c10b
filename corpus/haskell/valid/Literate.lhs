Prose is ignored, even where it reads like code:
data Prose = Prose Maybe

> {-# LANGUAGE Haskell2010 #-}
> module Literate where

A rose tree over any container, in Bird's style — and then in LaTeX's.

> data Rose f a
>   = Rose a (f (Rose f a))

\begin{code}
  type Forest f a = f (Rose f a)
\end{code}
