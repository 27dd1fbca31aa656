#ifndef PMC_C_API_H
#define PMC_C_API_H

/* The table of C functions through which a separately built module uses the process's containers. pmc.h wraps it.
 *
 * Nothing here ever changes or moves. A later version adds functions at the end of the table, members at the end of the
 * structs that a module fills in, and further constants.
 *
 * Text is UTF-8. A function that can fail returns null or an error, and writes its result only when it succeeds. No
 * exception may leave a function or a callback. */

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PMC_API_VERSION 1

/* In Node, after `prepareAddons()`, `globalThis[PMC_NODE_GLOBAL].table` is an external that points to the table. */
#define PMC_NODE_GLOBAL "pmc-bridge:addons"
/* In Python, `pmc._native.c_api()` returns a capsule of this name. */
#define PMC_PYTHON_CAPSULE "pmc.c_api"

/* One holder of a container. Each that a function gives out is for the receiver to release. */
typedef struct pmc_holder pmc_holder;

enum { PMC_TYPE_ERROR, PMC_RANGE_ERROR, PMC_OTHER_ERROR };

/* It belongs to whoever returned it, and lasts until their next failure on this thread. */
typedef struct pmc_error {
  uint32_t kind;
  const char* problem;
  const char* path; /* such as "[2].x", or "" */
} pmc_error;

typedef const pmc_error* pmc_status;

/* Element types. */
enum {
  PMC_BOOL,
  PMC_INT8,
  PMC_INT16,
  PMC_INT32,
  PMC_INT64,
  PMC_UINT8,
  PMC_UINT16,
  PMC_UINT32,
  PMC_UINT64,
  PMC_FLOAT16,
  PMC_FLOAT32,
  PMC_FLOAT64,
  PMC_COMPLEX64,
  PMC_COMPLEX128
};

/* Flags. Each function says which it takes, and refuses others. */
enum { PMC_CONST = 1, PMC_SHARED = 2, PMC_PLAIN = 4 };

/* For `query`. */
enum { PMC_IS_CONST, PMC_IS_EMPTY, PMC_IS_INTERNED, PMC_IS_UNIQUE, PMC_USE_COUNT, PMC_HASH, PMC_LENGTH };
/* For `compare`. */
enum { PMC_SAME, PMC_EQUAL };
/* For `text`: the name of the type, the value as TEXT, or the string that is held. */
enum { PMC_TYPE_NAME, PMC_PRINTED, PMC_STRING };

/* Elements in row-major order. They stay in place, and count as a user of the container, until it is closed. */
typedef struct pmc_array {
  void* data;
  size_t count;
  size_t dimensions;
  const size_t* shape;
} pmc_array;

typedef struct pmc_item {
  const char* key; /* in a dict */
  size_t key_size;
  const pmc_holder* value;
  uint32_t flags; /* With PMC_PLAIN its value is put in. Without, the container itself. */
} pmc_item;

/* A type of a module's own. Its address is its identity, and the module stays loaded once that has been used. The
 * functions run on any thread. */
typedef struct pmc_type {
  uint32_t api_version;
  const char* name; /* for messages, until it is registered */
  pmc_status (*copy)(const void* object, void** result);
  void (*destroy)(void* object);
  pmc_status (*equal)(const void* a, const void* b, uint32_t* result); /* or null */
  pmc_status (*hash)(const void* object, uint64_t* result);            /* or null */
} pmc_type;

/* How a type reaches the languages and the formats: as named fields, or if `fields` is null as one value. */
typedef struct pmc_registration {
  uint32_t api_version;
  uint32_t version; /* of the stored data, or 0 */
  const char* name;
  /* Modules that give one name the same layout use each other's objects. Another layout is refused. */
  const char* layout;
  const char* const* fields;
  size_t field_count;
  void* context;
  /* A new container with the value of one field, or the one value. */
  pmc_status (*encode)(void* context, const void* object, size_t field, pmc_holder** result);
  /* A new object from the values of all fields, or the one value. */
  pmc_status (*decode)(void* context, const pmc_holder* const* values, void** result);
  pmc_status (*assign)(void* context, void* object, size_t field, const pmc_holder* value);
  /* Called if the registration is refused, or repeats an earlier one. */
  void (*discard)(void* context);
} pmc_registration;

typedef pmc_status (*pmc_text_visitor)(void* context, const char* text, size_t size);
typedef pmc_status (*pmc_object_visitor)(void* context, void* object);

typedef struct pmc_api {
  /* It serves modules that were built for any version from `oldest_version` to `version`. */
  uint32_t version;
  uint32_t oldest_version;

  /* A further holder. Takes PMC_CONST. */
  pmc_status (*hold)(const pmc_holder* holder, uint32_t flags, pmc_holder** result);
  void (*release)(pmc_holder* holder);
  pmc_status (*query)(const pmc_holder* holder, uint32_t what, uint64_t* result);
  pmc_status (*compare)(const pmc_holder* a, const pmc_holder* b, uint32_t how, uint32_t* result);
  pmc_status (*text)(const pmc_holder* holder, uint32_t what, pmc_text_visitor visit, void* context);
  pmc_status (*intern)(const pmc_holder* holder, pmc_holder** result);
  /* Replaces the value with a copy of the other's. */
  pmc_status (*set)(const pmc_holder* holder, const pmc_holder* value);
  /* The value as the type of this name, if nothing is lost. The result is const. */
  pmc_status (*cast)(const pmc_holder* holder, const char* type, pmc_holder** result);

  pmc_status (*make_empty)(pmc_holder** result);
  pmc_status (*make_string)(const char* text, size_t size, pmc_holder** result);
  pmc_status (*make_number)(uint32_t dtype, const void* value, pmc_holder** result);
  /* Casts, if nothing is lost. */
  pmc_status (*get_number)(const pmc_holder* holder, uint32_t dtype, void* result);

  /* Zeros. Takes PMC_SHARED. */
  pmc_status (*make_array)(uint32_t dtype, const size_t* shape, size_t dimensions, uint32_t flags, pmc_holder** result);
  /* Takes PMC_CONST, for reading only. */
  pmc_status (*open_array)(const pmc_holder* holder, uint32_t dtype, uint32_t flags, const pmc_array** result);
  void (*close_array)(const pmc_array* array);

  pmc_status (*make_list)(const pmc_item* items, size_t count, pmc_holder** result);
  pmc_status (*make_dict)(const pmc_item* items, size_t count, pmc_holder** result);
  /* Each gives a holder of the part itself, or null if there is none. */
  pmc_status (*at_index)(const pmc_holder* holder, size_t index, pmc_holder** result);
  pmc_status (*at_key)(const pmc_holder* holder, const char* key, size_t size, pmc_holder** result);

  /* Takes the object over, even if it fails. */
  pmc_status (*make_object)(const pmc_type* type, void* object, pmc_holder** result);
  pmc_status (*holds_object)(const pmc_holder* holder, const pmc_type* type, uint32_t* result);
  /* With PMC_CONST, `visit` reads the object as it is now, under no lock. Without, it changes it under the lock. */
  pmc_status (*visit_object)(const pmc_holder* holder, const pmc_type* type, uint32_t flags, pmc_object_visitor visit,
                             void* context);
  pmc_status (*register_type)(const pmc_type* type, const pmc_registration* registration);

  /* On a JavaScript thread. `env` is a napi_env, and the values are napi_values. */
  pmc_status (*from_node)(void* env, void* value, pmc_holder** result);
  pmc_status (*to_node)(void* env, const pmc_holder* holder, void** result);
  /* With the GIL. The objects are PyObject pointers, and the result is a new reference. */
  pmc_status (*from_python)(void* object, pmc_holder** result);
  pmc_status (*to_python)(const pmc_holder* holder, void** result);
} pmc_api;

#ifdef __cplusplus
}
#endif

#endif
