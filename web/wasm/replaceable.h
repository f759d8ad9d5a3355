/* Included before each file of the runtime: the functions that no_messages.c and chosen_operators.c define again. */
#pragma once
#pragma clang system_header /* so that a file need not declare them all */

#pragma weak op_find
#pragma weak op_at
#pragma weak error_set
#pragma weak zone_locate
#pragma weak suggestion_offer
#pragma weak suggestion_phrase
#pragma weak doc_kind_name
#pragma weak script_fail
#pragma weak scan_fail
#pragma weak warn_of_unknown_members
#pragma weak filter_try
#pragma weak snprintf
