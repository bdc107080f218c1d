<?xml version='1.0' encoding='UTF-8' standalone='no' ?>
<TestResult testPlan="CTS" version="4.4">
  <DeviceInfo>
    <Screen resolution="720x1280" screen_density="2.0" screen_size="normal" />
    <BuildInfo build_fingerprint="acme/one/one:5.1/LMY47D/7:user/release-keys" buildName="one"
      androidPlatformVersion="22" Xdpi="294.0" Ydpi="295.0" openGlEsVersion="3.1" touch="notouch" />
    <FeatureInfo><Feature name="android.hardware.wifi" type="sdk" available="true" /></FeatureInfo>
  </DeviceInfo>
  <TestPackage name="CtsOsTestCases" />
</TestResult>
