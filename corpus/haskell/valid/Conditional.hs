{-# LANGUAGE Haskell2010, CPP #-}
#if __GLASGOW_HASKELL__ >= 706 && !defined(SIMPLE)
{-# LANGUAGE PolyKinds #-}
#endif
-- | The C preprocessor.
module Conditional where

#define WRAPPER(name, field) \
  newtype name f a = name (field); \
  type name/**/s f a = [name f a]
#define STRICT !

#if !MIN_VERSION_base(4,9,0)
data Old = Old Maybe
#elif defined(mingw32_HOST_OS)
data Handle f = Handle (f Int Int)
#else
data Handle f = Handle STRICT(f Int) /* a C comment */
#endif

#ifdef WRAPPER
WRAPPER(Once, f a)
WRAPPER(Twice,
        f (f a))
#endif
