# SPDX-License-Identifier: Apache-2.0
# The daemon's user and group, system_ext_conformanced. Any free value from 7500 to 7999 will do.

[AID_SYSTEM_EXT_CONFORMANCED]
value: 7590
