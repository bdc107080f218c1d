# SPDX-License-Identifier: Apache-2.0
# Adds conformanced's user and SELinux policy to a board. As the last line of BoardConfig.mk, so
# that no later := discards them:
#
#     include vendor/conformanced/board.mk

CONFORMANCED_DIR := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))

TARGET_FS_CONFIG_GEN += $(CONFORMANCED_DIR)/init/config.fs
SYSTEM_EXT_PUBLIC_SEPOLICY_DIRS += $(CONFORMANCED_DIR)/sepolicy/public
SYSTEM_EXT_PRIVATE_SEPOLICY_DIRS += $(CONFORMANCED_DIR)/sepolicy/private

# Android.bp fails the build for this, but perhaps an hour in. An error here would break `lunch`.
ifeq ($(wildcard $(CONFORMANCED_DIR)/prebuilt/$(or $(TARGET_ARCH),*)/conformanced),)
$(warning conformanced has not been built. Run: $(CONFORMANCED_DIR)/scripts/build-android $(TARGET_ARCH))
endif
