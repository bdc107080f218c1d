<?xml version="1.0" encoding="utf-8"?>
<!-- SPDX-License-Identifier: Apache-2.0 -->
<!-- AOSP's Java style, and checks for common mistakes. -->
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
    "https://checkstyle.org/dtds/configuration_1_3.dtd">
<module name="Checker">
    <property name="charset" value="UTF-8" />
    <module name="FileTabCharacter" />
    <module name="NewlineAtEndOfFile" />
    <module name="LineLength">
        <property name="max" value="100" />
    </module>
    <module name="Header">
        <property name="header" value="// SPDX-License-Identifier: Apache-2.0" />
    </module>
    <module name="TreeWalker">
        <module name="AvoidStarImport" />
        <module name="RedundantImport" />
        <module name="UnusedImports" />
        <module name="ImportOrder">
            <property name="groups" value="android,org,/^java\./,javax" />
            <property name="option" value="top" />
            <property name="separated" value="true" />
        </module>

        <module name="ConstantName" />
        <module name="LocalVariableName" />
        <module name="MemberName">
            <property name="format" value="^m[A-Z][a-zA-Z0-9]*$" />
            <property name="applyToPublic" value="false" />
        </module>
        <module name="MethodName" />
        <module name="ParameterName" />
        <module name="TypeName" />

        <module name="Indentation">
            <property name="lineWrappingIndentation" value="8" />
            <property name="throwsIndent" value="8" />
        </module>
        <module name="LeftCurly" />
        <module name="ModifierOrder" />
        <module name="NeedBraces" />
        <module name="OneStatementPerLine" />
        <module name="OperatorWrap" />
        <module name="WhitespaceAfter" />

        <module name="MissingJavadocType">
            <property name="scope" value="protected" />
        </module>
        <module name="EmptyCatchBlock">
            <property name="exceptionVariableName" value="expected" />
        </module>
        <module name="EqualsHashCode" />
        <module name="FallThrough" />
        <module name="HideUtilityClassConstructor" />
        <module name="MissingSwitchDefault" />
        <module name="SimplifyBooleanExpression" />
        <module name="StringLiteralEquality" />
    </module>
</module>
