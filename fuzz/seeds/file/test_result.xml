<?xml version='1.0' encoding='UTF-8' standalone='no' ?>
<Result suite_name="CTS" suite_version="12_r1">
  <Build build_fingerprint="acme/one/one:12/SQ1A/7:user/release-keys" build_product="one"
    build_model="One &amp; Only" build_version_sdk="31" />
  <Module name="CtsOsTestCases"><TestCase name="BuildTest" /></Module>
</Result>
