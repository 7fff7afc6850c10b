#define ENTITY(name) newtype name/**/Id = name/**/Id Int
